//! Ordered batches.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use parsewood::{Batch, Cancel, Error, Limit, Parser};

const THREADS: [usize; 4] = [0, 1, 2, 7];

fn wait_until(is_done: impl Fn() -> bool) {
    while !is_done() {
        thread::sleep(Duration::from_millis(1));
    }
}

fn keep<T: Send>(kept: &mut Vec<T>) -> impl FnMut(T) -> Result<(), Error> + Send {
    |answer| {
        kept.push(answer);
        Ok(())
    }
}

#[test]
fn answers_keep_the_order_of_the_items() {
    let work = |item: usize, _: &Cancel| {
        if item.is_multiple_of(997) {
            thread::sleep(Duration::from_millis(2));
        }
        item
    };
    for (threads, backlog) in THREADS.into_iter().flat_map(|n| [(n, 0), (n, 100), (n, usize::MAX)])
    {
        let (batch, mut kept) = (Batch::new().threads(threads).backlog(backlog), Vec::new());
        batch.run(0..0, work, keep(&mut kept)).unwrap();
        batch.run(0..5000, work, keep(&mut kept)).unwrap();
        batch.run((5000..6000).filter(|_| true), work, keep(&mut kept)).unwrap();
        assert!(kept.into_iter().eq(0..6000));
    }
}

#[test]
fn few_items_are_taken_ahead_of_a_slow_one() {
    let taken = AtomicUsize::new(0);
    let items = (0..).inspect(|_| _ = taken.fetch_add(1, SeqCst));
    let work = |item: usize, _: &Cancel| {
        if item == 0 {
            wait_until(|| taken.load(SeqCst) > 100);
            thread::sleep(Duration::from_millis(50));
        }
    };
    let outcome = Batch::new().threads(3).backlog(100).run(items, work, |()| Err(Error::Cancelled));
    assert!(outcome.is_err() && taken.into_inner() <= 100 + 3 * 64);
}

#[test]
fn an_answer_does_not_wait_for_more_input() {
    for threads in THREADS {
        let ((ask, questions), (tell, answers)) = (mpsc::channel(), mpsc::channel());
        let deliver = move |answer| tell.send(answer).map_err(|_| Error::Cancelled);
        let batch = Batch::new().threads(threads);
        let running = thread::spawn(move || batch.run(questions, |n: usize, _| 2 * n, deliver));
        for n in 0..200 {
            ask.send(n).unwrap();
            assert_eq!(answers.recv(), Ok(2 * n));
        }
        drop(ask);
        assert_eq!(running.join().unwrap(), Ok(()));
    }
}

#[test]
fn an_error_stops_the_work_in_progress_but_not_the_forests_delivered() {
    let parser = Parser::new(&"S -> S S | 'b'".parse().unwrap());
    let refusal = Error::from(Limit::States(1));
    for threads in THREADS {
        let work = |item: usize, cancel: &Cancel| {
            wait_until(|| item <= 3 || cancel.check().is_err());
            parser.with_cancel(cancel).parse("b b b")
        };
        let mut forests = Vec::new();
        let items = (0..).filter(|_| true);
        let outcome = Batch::new().threads(threads).run(items, work, |forest| {
            forests.push(forest?);
            if forests.len() == 4 { Err(refusal.clone()) } else { Ok(()) }
        });
        assert_eq!((outcome, forests.len()), (Err(refusal.clone()), 4));
        assert_eq!(forests[0].count().unwrap(), 2);
    }
}

#[test]
fn a_switch_ends_the_batch_with_its_own_error() {
    let timeout = Duration::from_millis(20);
    for threads in THREADS {
        let (batch, mut kept) = (Batch::new().threads(threads), Vec::new());
        let outcome = batch.cancel(&Cancel::after(timeout)).run(0u64.., |n, _| n, keep(&mut kept));
        assert_eq!(outcome, Err(Limit::Time(timeout).into()));
        assert!(kept.iter().zip(0..).all(|(&answer, item)| answer == item));
    }
}

#[test]
fn only_the_calling_thread_asks_a_condition() {
    for threads in THREADS {
        let (caller, asked) = (thread::current().id(), AtomicUsize::new(0));
        let cancel = Cancel::when(move || {
            assert_eq!(thread::current().id(), caller);
            asked.fetch_add(1, SeqCst) > 2
        });
        let work = |_, cancel: &Cancel| wait_until(|| cancel.check().is_err());
        let outcome = Batch::new().threads(threads).cancel(&cancel).run(0.., work, Ok);
        assert_eq!(outcome, Err(Error::Cancelled));
    }
}

#[test]
fn nothing_is_delivered_after_the_switch_is_thrown() {
    for threads in THREADS {
        let (cancel, mut last) = (Cancel::new(), 0);
        let deliver = |item| {
            last = item;
            if item == 300 {
                cancel.cancel();
            }
            Ok(())
        };
        let outcome = Batch::new().threads(threads).cancel(&cancel).run(0.., |n, _| n, deliver);
        assert_eq!((outcome, last), (Err(Error::Cancelled), 300));
    }
}

#[test]
fn a_panic_reaches_the_caller_and_leaves_no_gap() {
    for (threads, stage) in THREADS.into_iter().flat_map(|n| [(n, 0), (n, 1), (n, 2)]) {
        let pass = |at: usize, item: usize| assert!((at, item) != (stage, 500), "planted");
        let mut kept = Vec::new();
        let items = (0..).inspect(|&item| pass(0, item));
        let work = |item, _: &Cancel| (pass(1, item), item).1;
        let deliver = |item| (pass(2, item), keep(&mut kept)(item)).1;
        let run = || Batch::new().threads(threads).run(items, work, deliver);
        assert!(catch_unwind(AssertUnwindSafe(run)).is_err());
        assert!(kept.len() <= 500 && kept.iter().copied().eq(0..kept.len()));
    }
}
