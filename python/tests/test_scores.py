import math
import pickle
import subprocess
import sys

import numpy as np
import pytest

from parsewood import ArgumentError, Grammar, Parser, Treebank

CYCLIC = "S -> S A [0.2] | A [0.3] | 'b' [0.5]\nA -> S [0.1] | 'b' [0.6] | [0.3]"
TREES = """(S (NP (N we)) (VP (V saw) (NP (N men)) (PP (P with) (NP (N dogs)))))
(S (NP (N we)) (VP (V saw) (NP (NP (N men)) (PP (P with) (NP (N dogs))))))"""


@pytest.fixture
def induced():
    return Parser(Treebank(TREES).induce(parent=True, markov=1))


@pytest.mark.parametrize("is_induced", [False, True])
def test_expected_counts_are_the_gradient_of_the_scores(induced, is_induced):
    forest = induced.parse("we saw men with dogs") if is_induced else None
    forest = forest or Parser(Grammar(CYCLIC)).parse("b b b")
    labels, size = ["NP", "VP", "N"] if is_induced else ["A", "S"], len(forest.words()) + 1
    scores = np.random.default_rng(0).uniform(-1, 0.2, (size, size, len(labels)))
    scored = forest.rescored(scores, labels)
    counts = scored.marginals().to_array(labels)
    assert np.allclose(counts, scored.marginals(labels="plain").to_array(labels))
    assert counts.shape == scores.shape
    for cell in np.ndindex(scores.shape):
        nudged = scores.copy()
        nudged[cell] += 1e-6
        slope = (forest.rescored(nudged, labels).inside() - scored.inside()) / 1e-6
        assert slope == pytest.approx(counts[cell], abs=1e-4)


def test_scores_come_in_any_layout_and_pickle(catalan):
    forest, scores = catalan.parse("b b b"), np.zeros((4, 4, 2))
    scores[1, 3, 1], scores[3, 0], scores[:, :, 0] = 2, math.nan, 7
    forms = [scores.astype("float32"), np.asfortranarray(scores), scores.astype(">f8")]
    for form in [*forms, scores.tolist(), list(scores)]:
        scored = forest.rescored(form, [None, "S"]).filter(no_cross=[(1, 3)])
        for each in (scored, pickle.loads(pickle.dumps(scored))):
            assert (each.count(), each.best().log_weight) == (1, 2)
    marginals = pickle.loads(pickle.dumps(scored.marginals()))
    assert marginals.to_array(["S"])[1, 3, 0] == pytest.approx(1)
    assert catalan.parse("b c").marginals().to_array(["S"]).tolist() == [[[0]] * 3] * 3


def test_a_word_is_no_node_but_a_tag_is():
    parser = Parser(Grammar("S -> 'N' 'V'"))
    for sentence, times in ((["N", "V"], 0), ([("we", "N"), ("go", "V")], 1)):
        forest = parser.parse(sentence)
        assert forest.marginals().to_array(["N"]).sum() == times
        assert forest.rescored(np.ones((3, 3, 1)), ["N"]).inside() == pytest.approx(times)


def test_bad_scores_are_refused_with_their_fault(catalan):
    forest = catalan.parse("b b")
    for scores, labels, kind in (
        (np.zeros((2, 3, 1)), ["S"], "score-shape"),
        (np.zeros((3, 3)), ["S"], "score-shape"),
        (np.zeros((3, 3, 1)), ["NP"], "unknown-label"),
        (np.full((3, 3, 1), math.nan), ["S"], "bad-score"),
    ):
        with pytest.raises(ArgumentError) as caught:
            forest.rescored(scores, labels)
        assert caught.value.kind == kind
    for scores, labels in ((np.zeros((3, 3, 1)), "S"), (np.zeros((3, 3, 1), complex), ["S"])):
        with pytest.raises(TypeError):
            forest.rescored(scores, labels)
    with pytest.raises(ArgumentError, match="NP"):
        forest.marginals().to_array(["NP"])
    with pytest.raises(ArgumentError) as caught:
        forest.filter(no_cross=[(1, 5)])
    assert (caught.value.kind, caught.value.words) == ("bracket-outside", 2)


def test_lists_need_no_numpy():
    program = (
        "import sys; sys.modules['numpy'] = None; import parsewood as p\n"
        "forest = p.Parser(p.Grammar('S -> \"b\"')).parse('b')\n"
        "assert forest.rescored([[[0], [3]], [[0], [0]]], ['S']).best().log_weight == 3"
    )
    subprocess.run([sys.executable, "-I", "-c", program], check=True)


def test_decoding_and_explaining_use_the_treebanks_labels(induced):
    sentence = "we saw men with dogs"
    forest = induced.parse(sentence)
    deep, flat = (forest.best(decode="brackets", bracket_cost=cost) for cost in (0.1, 0.9))
    assert "(NP (NP (N men))" in str(deep.tree)
    assert sorted(forest.k_best(), key=str) == sorted([deep, flat], key=str)
    assert list(forest.k_best(decode="brackets", bracket_cost=0.1)) == [deep, flat]
    assert induced.best_many([sentence], decode="brackets", bracket_cost=0.1) == [deep]
    for options in ({"decode": "bracket"}, {"bracket_cost": 0.3}):
        with pytest.raises(ValueError, match="brackets"):
            forest.best(**options)

    (place,) = forest.explain(labels="plain").places
    assert {split.labels for split in place.choices[0].splits} == {("V", "NP"), ("V", "NP", "PP")}
    labels = {node.label for node in forest.marginals(labels="plain").constituents}
    assert labels == {"TOP", "S", "NP", "VP", "PP", "N", "V", "P"}
    with pytest.raises(ArgumentError, match="NP"):
        forest.marginals(labels="plain").to_array(["NP^VP"])
