import itertools
import json
import math
import pickle
from xml.etree import ElementTree

import nltk
import pytest

from parsewood import CycleError, Grammar, Limits, Parser, Tree

TELESCOPE = "I saw the man in the park with a telescope"


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def test_counts_are_exact_at_any_size(catalan):
    assert catalan.parse(["b"] * 201).count() == math.comb(400, 200) // 201
    doubling = Parser(Grammar("S -> S W | W\nW -> A | B\nA -> 'b'\nB -> 'b'"))
    assert doubling.parse(["b"] * 20_000).count() == 2**20_000


def test_trees_are_lazy_and_numbered(catalan):
    forest = catalan.parse(["b"] * 200)
    assert list(itertools.islice(forest, 3)) == [forest.nth_tree(number) for number in range(3)]
    assert forest.nth_tree(forest.count() - 1).words() == forest.words()
    for number in [forest.count(), -1]:
        with pytest.raises(IndexError):
            forest.nth_tree(number)


def test_an_empty_forest(catalan):
    forest = catalan.parse("b c")
    assert not forest
    assert (forest.count(), forest.inside(), forest.best(), forest.root()) == (
        0,
        -math.inf,
        None,
        None,
    )
    assert list(forest) == list(forest.k_best()) == forest.nodes() == []
    assert forest._repr_svg_() is None


def test_weights(weighted):
    forest = weighted.parse(TELESCOPE)
    ranked = list(forest.k_best())
    scores = [scored.log_weight for scored in ranked]
    assert {scored.tree for scored in ranked} == set(forest)
    assert scores == sorted(scores, reverse=True)
    assert (forest.best(), list(forest.k_best(2))) == (ranked[0], ranked[:2])
    assert forest.inside() == pytest.approx(math.log(sum(map(math.exp, scores))))


def test_cycles():
    forest = Parser(Grammar("S -> T | 'a'\nT -> S")).parse("a")
    assert (forest.count(), forest.is_infinite(), set(forest.cycle())) == (
        math.inf,
        True,
        {"S", "T"},
    )
    assert [str(tree) for tree in itertools.islice(forest, 2)] == ["(S a)", "(S (T (S a)))"]
    with pytest.raises(CycleError) as refusal:
        forest.inside()
    assert "T -> S" in refusal.value.cycle


def test_walking_the_nodes_finds_the_count(weighted):
    def count(node):
        return sum(math.prod(map(count, way.children)) for way in node.alternatives())

    forest = weighted.parse(TELESCOPE)
    root = forest.root()
    assert (root.label, root.span, root.is_terminal) == ("S", (0, 10), False)
    assert str(next(root.alternatives()).rule) == "S -> NP VP"
    assert count(root) == forest.count() == 5
    assert root in set(forest.nodes())


def has(tree, label, span):
    return any((each.label, each.span) == (label, span) for each in tree.subtrees())


def test_marginals_equal_sums_over_the_trees(weighted):
    forest = weighted.parse(TELESCOPE)
    chances = {tree: math.exp(score - forest.inside()) for tree, score in forest.k_best()}
    constituents, rules = forest.marginals()
    assert len(constituents) == len(forest.nodes())
    for each in (each for each in constituents if not each.is_terminal):
        chance = sum(p for tree, p in chances.items() if has(tree, each.label, each.span))
        assert (each.posterior, each.expected) == pytest.approx((chance, chance))
        assert math.exp(each.log_inside + each.log_outside - forest.inside()) == pytest.approx(
            chance
        )
    assert {str(rule): uses for rule, uses in rules.items()}["PP -> P NP"] == pytest.approx(2)


def test_samples():
    forest = Parser(Grammar("S -> A [0.9] | 'a' [0.1]\nA -> 'a' [1]")).parse("a")
    assert list(forest.samples(50, seed=1)) == list(itertools.islice(forest.samples(seed=1), 50))
    assert 50 < list(forest.samples(1000, seed=1)).count(Tree("(S a)")) < 150
    assert 400 < list(forest.samples(1000, seed=1, uniform=True)).count(Tree("(S a)")) < 600
    assert list(forest.samples(200, uniform=True)) != list(forest.samples(200, uniform=True))
    with pytest.raises(CycleError):
        next(Parser(Grammar("S -> S | 'a'")).parse("a").samples(uniform=True))


def test_filters_add_up_and_pickle(weighted):
    forest = weighted.parse(TELESCOPE)
    kept = forest.filter(require=[("NP", 2, 10)]).filter(forbid=[(2, 7)])
    expected = {tree for tree in forest if has(tree, "NP", (2, 10)) and not has(tree, "NP", (2, 7))}
    assert set(kept) == set(pickle.loads(pickle.dumps(kept))) == expected != set()
    assert "no tree fits" in str(kept.filter(require=[(0, 3)]).explain())
    with pytest.raises(TypeError, match="a bracket is"):
        forest.filter(require=("NP", 2, 10))
    with pytest.raises(ValueError, match="XP"):
        forest.filter(require=[("XP", 2, 10)])


def test_explanations(weighted):
    explanation = weighted.parse("I saw the man with a telescope").explain()
    (place,) = explanation.places
    assert (explanation.count, place.label, place.span, place.trees) == (2, "VP", (1, 7), 2)
    assert {(str(each.rule), each.rule.line, each.splits[0].spans) for each in place.choices} == {
        ("VP -> V NP", 5, ((1, 2), (2, 7))),
        ("VP -> VP PP", 5, ((1, 4), (4, 7))),
    }
    assert "VP -> VP PP" in str(explanation)
    failed = weighted.parse("I saw the telescop").explain()
    assert (failed.count, failed.failure.unknown) == (0, ("telescop",))
    assert "telescope" in str(failed)


def test_an_explanation_keeps_its_reason_if_the_pieces_are_past_a_limit():
    parser = Parser(Grammar("S -> S 'a' | 'a'"), limits=Limits(max_memory=4 << 20))
    explanation = parser.parse("a " * 3000 + "b").explain()
    assert explanation.failure.position == 3000
    assert "max_memory" in str(explanation)


def test_a_partial_parse(weighted):
    pieces = weighted.parse_partial("I saw the man blorp with a telescope")
    assert [piece if isinstance(piece, str) else piece.label for piece in pieces] == [
        "S",
        "blorp",
        "PP",
    ]


def test_the_packed_forest_as_documents(weighted):
    forest = weighted.parse(TELESCOPE)
    assert json.loads(forest.to_json())["nodes"]
    assert forest.to_dot().startswith("digraph")
    assert forest.to_html().lower().startswith("<!doctype html>")


def test_a_tree_is_a_sequence_of_its_children():
    tree = Tree("(S (NP they) (VP can (VP fish)) (Adv ))")
    assert (tree.label, len(tree), tree[-1].children, bool(tree[-1])) == ("S", 3, (), True)
    assert list(tree[1]) == ["can", Tree("(VP fish)")]
    assert [(each.label, each.span) for each in tree[1].subtrees()] == [
        ("VP", (1, 3)),
        ("VP", (2, 3)),
    ]
    assert eval(repr(tree)) == Tree(tree.indented()) == tree
    assert tree.to_nltk() == nltk.Tree.fromstring(str(tree))
    assert json.loads(tree[0].to_json())["children"] == ["they"]
    assert tree.to_dot().startswith(("graph", "digraph"))
    assert tree[1].drawn().split()[-2:] == ["can", "fish"]
    with pytest.raises(IndexError):
        tree[3]
    with pytest.raises(ValueError, match="line 1"):
        Tree("(S (NP")


def test_a_deep_tree_needs_no_recursion():
    depth = 200_000
    tree = Parser(Grammar("S -> 'a' S | 'a'")).parse(["a"] * depth).nth_tree(0)
    assert tree.fold(lambda _, children: sum(children), lambda _: 1) == depth
    assert [each.span[0] for each in tree.subtrees()] == list(range(depth))
    assert pickle.loads(pickle.dumps(tree)) == tree
    assert tree._repr_svg_() is None


def test_notebooks_get_pictures(weighted, catalan):
    assert "<&>" in texts(Tree("(S <&>)")._repr_svg_())
    assert texts(weighted.parse(TELESCOPE)._repr_svg_()).count("telescope") == 5
    assert "6 of at least 10^25" in texts(catalan.parse(["b"] * 48)._repr_svg_())
