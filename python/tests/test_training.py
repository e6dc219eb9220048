"""New weights, expected counts and training."""

import math
import pickle
import subprocess
import sys

import nltk
import pytest

import parsewood
from parsewood import Example, Grammar, Limits, Parser, TrainingWarning, Tree, bracketed, train

SENTENCES = ["they can fish", "they fish", "I saw the man with the telescope", "she saw a fish"]


def weights(grammar):
    return [rule.weight for rule in grammar.rules()]


def test_new_weights_keep_rules_lines_and_options():
    grammar = Grammar("# Two lines down.\n\nS -> N 'swim' | N N\nN -> 'fish'")
    old = Parser(grammar, stack="lang", ignore_case=True, unknown_words=["N"])
    new = old.with_weights(weight for weight in [0.25, 0.75, 1])
    assert new.grammar == grammar.with_weights([0.25, 0.75, 1]) != grammar == old.grammar
    for parser in [new, pickle.loads(pickle.dumps(new))]:
        assert [rule[2:] for rule in parser.grammar.rules()] == [(0.25, 3), (0.75, 3), (1, 4)]
        assert parser.parse("otters SWIM").inside() == pytest.approx(math.log(0.25))
        assert parser.stack == "lang"


def test_wrong_weights_are_refused(catalan):
    for wrong, kind in [([1], "weight-count"), ([1, math.nan], "rule-weight")]:
        with pytest.raises(parsewood.ArgumentError) as caught:
            catalan.with_weights(wrong)
        assert caught.value.kind == kind
    with pytest.raises(TypeError):
        catalan.grammar.with_weights(["0.5", "0.5"])
    with pytest.raises(ValueError, match="shares no automaton"):
        Parser(catalan.grammar).reweigh(catalan.parse("b"))


def test_a_reweighed_forest_keeps_its_filter_and_pickles_with_its_weights(catalan):
    forest = catalan.parse("b b b b").filter(require=[(0, 2)])
    forest = catalan.with_weights([0.1, 0.9]).reweigh(forest)
    for each in [forest, pickle.loads(pickle.dumps(forest))]:
        assert each.inside() == pytest.approx(math.log(2 * 0.1**3 * 0.9**4))


def test_reweighted_grammars_pickle_however_they_were_made():
    built = Grammar.from_rules(Grammar("S -> T | 'a'\nT -> 'b'").rules())
    once = built.with_weights([0.1, 5e-324, 1])
    for grammar in [once, once.with_start("T"), once.with_weights([1, 2, 3])]:
        assert pickle.loads(pickle.dumps(grammar)) == grammar


def test_unpickled_parsers_that_differ_in_weights_share_an_automaton(catalan):
    first, second = (pickle.loads(pickle.dumps(catalan.with_weights([w, 1]))) for w in (0.1, 0.2))
    assert second.reweigh(first.parse("b b")).inside() == pytest.approx(math.log(0.2))


def test_expected_counts_are_those_of_the_forests_and_add_up(weighted):
    counts = weighted.expected_counts([*SENTENCES, "fish"])
    each = [weighted.parse(sentence).marginals().rules for sentence in SENTENCES]
    wanted = [sum(rules.get(rule, 0) for rules in each) for rule in weighted.grammar.rules()]
    assert counts.rules == pytest.approx(wanted)
    assert (counts.likelihood.sentences, counts.likelihood.skipped) == (4, 1)

    parts = [weighted.expected_counts(iter([one]), threads=1) for one in [*SENTENCES, "fish"]]
    assert sum(pickle.loads(pickle.dumps(parts))) == counts
    trained = train(weighted, SENTENCES, iterations=1, smoothing=0.5)
    assert counts.estimate(weighted.grammar, smoothing=0.5) == weights(trained.grammar)
    with pytest.raises(ValueError, match="different grammars"):
        counts + Parser(Grammar("S -> 'a'")).expected_counts([])


def test_every_kind_of_iterable_gives_the_same(weighted):
    many = SENTENCES * 40
    wanted = train(weighted.grammar, many, iterations=3, held_out=SENTENCES[:2], threads=1)
    for keep_charts in [False, True]:
        words = (iter(sentence.split()) for sentence in many)
        options = {"held_out": iter(SENTENCES[:2]), "keep_charts": keep_charts, "threads": 3}
        found = train(weighted, words, iterations=3, **options)
        assert (found.grammar, found.iterations) == (wanted.grammar, wanted.iterations)
    assert Grammar(str(wanted.grammar)) == pickle.loads(pickle.dumps(wanted)).grammar


def test_an_iterable_that_runs_dry_is_an_error(weighted):
    class Once:
        sentences = iter(SENTENCES)

        def __iter__(self):
            return self.sentences

    with pytest.raises(ValueError, match="had 4 sentences"):
        train(weighted, Once(), iterations=2)


def test_brackets_come_as_text_positions_or_trees():
    parser = Parser(Grammar("S -> L 'c' | 'a' R\nL -> 'a' 'b'\nR -> 'b' 'c'"))
    text = "(X (Y (a a) (b b)) (c c))"
    examples = [
        bracketed("(a b) c"),
        bracketed("(x/a y/b) z/c", tagged=True),
        bracketed(Tree(text), tagged=True),
        Example("a b c", iter([[0, 2]])),
        Tree(text),
        nltk.Tree.fromstring(text),
    ]
    for example in examples:
        assert weights(train(parser, [example], iterations=2).grammar) == [1, 0, 1, 1]
    with pytest.raises(parsewood.ArgumentError, match="column 3") as caught:
        bracketed("a (b")
    assert caught.value.column == 3


def test_progress_sees_each_iteration_and_can_end_the_training(weighted):
    seen = []
    trained = train(weighted, SENTENCES, progress=seen.append, flat=True, noise=0.5, seed=1)
    assert (tuple(seen), trained.stop) == (trained.iterations, "converged")
    assert trained.kept_iteration == seen[-1].number == len(seen)
    with pytest.raises(ZeroDivisionError):
        train(weighted, SENTENCES, progress=lambda _: 1 / 0)


def test_sentences_that_are_left_out_draw_one_warning(weighted):
    frugal = Parser(weighted.grammar, limits=Limits(max_memory=1 << 20))
    sentences = ["they fish", "fish", "I saw the man" + " in the park" * 2000]
    with pytest.warns(TrainingWarning, match="(?s)1 of 3.*index 1: no parse.*max_memory") as seen:
        found = train(frugal, sentences, iterations=2).iterations[1].likelihood
    assert (len(seen), found.unparsed, found.refused) == (1, 1, 1)
    with pytest.warns(TrainingWarning):
        assert train(weighted, []).stop == "no-sentences"


@pytest.mark.parametrize("call", [train, Parser.expected_counts])
def test_faults_of_the_input_are_raised(weighted, call):
    def failing():
        yield from SENTENCES * 30
        raise OSError("the disk is gone")

    with pytest.raises(OSError, match="disk"):
        call(weighted, failing())
    with pytest.raises(TypeError) as caught:
        call(weighted, ["they fish", 7])
    assert caught.value.__notes__ == ["in the sentence at index 1"]
    with pytest.raises(TypeError, match="not one str"):
        call(weighted, "they fish")
    with pytest.raises(parsewood.CycleError):
        call(Parser(Grammar("S -> S | 'a'").with_weights([1, 1])), ["a"])


def test_dask_workers_train_as_one_process_does(repository, weighted, tmp_path):
    corpus = tmp_path / "corpus.txt"
    corpus.write_text("\n".join(SENTENCES * 10))
    script = ["python/examples/dask_train.py", "corpora/weighted.pcfg", corpus, "3"]
    output = subprocess.check_output([sys.executable, *script], cwd=repository, timeout=120)
    wanted = train(weighted, SENTENCES * 10, iterations=3).grammar
    assert weights(Grammar(output.decode())) == pytest.approx(weights(wanted))
