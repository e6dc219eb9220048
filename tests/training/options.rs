//! Starts, smoothing and stops.

use parsewood::Error;
use parsewood::training::{Stop, Trainer, Training};

use crate::{assert_close, corpus, iterations, options, parser, train, weights};

#[test]
fn smoothing_spares_the_left_sides_that_nothing_uses() {
    let parser = parser("S -> 'a' [0.2] | 'b' [0.3] | T [0.5] \n T -> 'c' [0.9] | 'd' [0.1]");
    let training = options(|it| (it.iterations, it.smoothing) = (Some(1), 0.5));
    let (trained, _) = train(&parser, corpus(&["a", "a", "b"]), &training);
    assert_close(&weights(&trained), &[2.5 / 4.5, 1.5 / 4.5, 0.5 / 4.5, 0.9, 0.1]);
}

#[test]
fn a_cycle_without_weights_starts_flat_and_one_with_heavy_weights_is_named() {
    let (trained, steps) = train(&parser("S -> S | 'a' | 'b'"), corpus(&["a"]), &iterations(1));
    assert_close(&[steps[0].likelihood.log_likelihood], &[0.5f64.ln()]);
    assert_close(&weights(&trained), &[1.0 / 3.0, 2.0 / 3.0, 0.0]);

    let heavy = parser("S -> S [1] | 'a' [1]");
    let trainer = Trainer::new(&heavy, corpus(&["a"]), &iterations(1)).unwrap();
    assert_eq!(trainer.finish().unwrap_err(), Error::Diverges { cycle: "S -> S".into() });
    let flat = options(|it| (it.iterations, it.flat) = (Some(1), true));
    assert_close(&weights(&train(&heavy, corpus(&["a"]), &flat).0), &[0.5, 0.5]);
}

#[test]
fn seeded_noise_parts_symbols_that_are_alike() {
    let parser = parser("S -> A A | A B | B A | B B \n A -> 'a' | 'b' \n B -> 'a' | 'b'");
    let run = |noise, seed| {
        let training = options(|it| (it.iterations, it.noise, it.seed) = (Some(200), noise, seed));
        let (trained, steps) = train(&parser, corpus(&["a b", "b a"]), &training);
        (weights(&trained), steps[199].likelihood.log_likelihood)
    };
    assert_close(&[run(0.0, 0).1, run(0.5, 1).1], &[2.0 * 0.25f64.ln(), 2.0 * 0.5f64.ln()]);
    assert_eq!(run(0.5, 1), run(0.5, 1));
    let start = |seed| {
        let training = options(|it| (it.iterations, it.noise, it.seed) = (Some(0), 1.0, seed));
        weights(&train(&parser, corpus(&[]), &training).0)
    };
    assert_ne!(start(1), start(2));
    assert_close(&[start(1)[..4].iter().sum()], &[1.0]);
}

#[test]
fn by_default_it_stops_on_convergence() {
    let (parser, lines) = (parser("S -> S S | S S S | 'a'"), ["a a", "a a a", "a a a a"]);
    let mut trainer = Trainer::new(&parser, corpus(&lines), &Training::default()).unwrap();
    let found: Vec<_> = trainer.by_ref().map(|it| it.unwrap().likelihood.log_likelihood).collect();
    assert_eq!(trainer.stop(), Some(Stop::Converged));
    let gains: Vec<_> = found.windows(2).map(|pair| (pair[1] - pair[0]).abs() / 9.0).collect();
    assert_eq!(gains.iter().position(|&gain| gain < 1e-5), Some(gains.len() - 1));
    assert_eq!(train(&parser, corpus(&lines), &iterations(500)).1.len(), 500);
}

#[test]
fn held_out_sentences_keep_the_best_weights() {
    // Training moves ever more weight to `A`, and the held-out sentences want about half of it there.
    let parser = parser("S -> A [0.1] | B [0.9] \n A -> 'x' [1] \n B -> 'x' [0.5] | 'y' [0.5]");
    let training = options(|it| (it.smoothing, it.patience) = (5.0, 2));
    let held_out = [["x"; 9].as_slice(), &["y"]].concat();
    let mut trainer = Trainer::new(&parser, corpus(&["x"; 50]), &training).unwrap();
    let start = trainer.hold_out(corpus(&held_out)).unwrap();
    let found = trainer.by_ref().map(|it| it.unwrap().held_out.unwrap());
    let found: Vec<_> = [start].into_iter().chain(found).map(|it| it.log_likelihood).collect();
    let kept = trainer.kept_iteration();
    assert_eq!((trainer.stop(), found.len()), (Some(Stop::HeldOut), kept + 3));
    assert!(kept > 0 && found.iter().all(|&other| other <= found[kept]));
    let again = trainer.parser().expected_counts(held_out.clone(), 1).unwrap();
    assert_close(&[again.likelihood.log_likelihood], &[found[kept]]);
}

#[test]
fn losing_a_held_out_sentence_is_no_gain_and_a_start_that_is_too_heavy_does_not_compete() {
    for (text, kept) in [("S -> 'a' [0.5] | 'b' [0.5]", 0), ("S -> 'a' | 'b'", 1)] {
        let mut trainer = Trainer::new(&parser(text), corpus(&["a"]), &iterations(2)).unwrap();
        assert!(trainer.hold_out(corpus(&["c"])).is_err());
        trainer.hold_out(corpus(&["a", "b"])).unwrap();
        assert_eq!(trainer.by_ref().last().unwrap().unwrap().held_out.unwrap().weightless, 1);
        assert_eq!(trainer.kept_iteration(), kept);
    }
}

#[test]
fn options_out_of_range_are_named() {
    let wrong = [
        ("tolerance", options(|it| it.tolerance = Some(0.0))),
        ("patience", options(|it| it.patience = 0)),
        ("smoothing", options(|it| it.smoothing = f64::NAN)),
        ("noise", options(|it| it.noise = 1.5)),
    ];
    for (name, training) in wrong {
        let error = Trainer::new(&parser("S -> 'a'"), corpus(&[]), &training).unwrap_err();
        assert!(error.to_string().contains(name), "{error}");
    }
}

#[test]
fn extreme_weights_are_shared_out_and_read_back() {
    let parser = parser("S -> 'a' [1.7e308] | 'b' [1.7e308] | 'c' [1.7e308] | 'd' [1e-10]");
    let noisy = options(|it| (it.iterations, it.noise) = (Some(0), 0.1));
    let (trained, _) = train(&parser, corpus(&[]), &noisy);
    assert_close(&[weights(&trained).iter().sum()], &[1.0]);
    assert!(weights(&trained)[3].is_subnormal());
    assert_eq!(trained.to_string().parse::<parsewood::Grammar>().unwrap(), trained);
}
