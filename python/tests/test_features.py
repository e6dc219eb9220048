"""Feature grammars through the package's own classes."""

import json
import math
import pickle

import nltk
import pytest

import parsewood
from parsewood import Category, Grammar, LimitError, Limits, Parser, Rule, Terminal

SHEEP = """
    %start S
    S[NUM=?n] -> NP[NUM=?n] VP[NUM=?n] [1]
    NP[NUM=?n] -> N[NUM=?n] [0.6] | NP[NUM=?n] PP [0.4]
    VP[NUM=?n] -> V[NUM=?n] NP [0.7] | VP[NUM=?n] PP [0.3]
    PP -> 'near' NP [1]
    N[NUM=sg] -> 'sheep' [0.3] | 'moss' [0.2]
    N[NUM=pl] -> 'sheep' [0.3] | 'ferns' [0.2]
    V -> 'ate' [0.5]
    V[NUM=pl] -> 'eat' [0.5]
"""
AMBIGUOUS = "sheep ate moss near ferns"
NESTING = "S[L=[IN=?l]] -> S[L=?l] 'a' \n S[L=end] -> 'a'"

pytestmark = pytest.mark.filterwarnings("ignore::parsewood.GrammarWarning")


@pytest.fixture
def sheep():
    return Parser(Grammar(SHEEP))


@pytest.fixture
def garden(repository):
    return Parser(Grammar.load(repository / "corpora/features.fcfg"))


def only_tree(text, sentence="a"):
    (tree,) = Parser(Grammar(text)).parse(sentence)
    return tree


def again(value):
    return pickle.loads(pickle.dumps(value))


def test_a_grammar_says_whether_it_has_features(sheep):
    backbone = sheep.grammar.backbone()
    assert sheep.grammar.has_features
    assert (backbone.has_features, backbone.start_category) == (False, None)
    assert Parser(backbone).recognize("moss eat ferns")
    assert not sheep.recognize("moss eat ferns")
    assert again(backbone) == backbone


@pytest.mark.parametrize(
    "text",
    [
        SHEEP,
        "%start S[] \n S -> 'a'",
        "%start S[]/NP \n S/NP -> 'a' \n S -> 'b'",
        "%start <#>[A=1] \n <#>[A=?x] -> <S/NP>[B=?x] \n <S/NP>[B=1, C='two words'] -> 'a'",
        r"(1)S[A=(2)[B->(1)], C->(2), D=(?x+?y), E={a, b}, F=<\x.?x(x)>] -> 'a'",
    ],
)
def test_rules_and_pickles_give_the_grammar_back(text):
    grammar = Grammar(text)
    built = Grammar.from_rules(again(grammar.rules()), start=grammar.start_category)
    assert built == again(built) == again(grammar) == grammar


def test_a_string_in_a_rule_is_a_literal_name():
    grammar = Grammar.from_rules([Rule("S[A=b]", (Terminal("a"),))])
    assert (grammar.has_features, grammar.start) == (False, "S[A=b]")


def test_a_category_takes_python_values():
    values = {"A": "it's <b>", "B": -3, "C": True, "D": None, "E": {"x y": ["p", "?v"]}, "F": "3"}
    category = Category("X[G=<f(a)>]/Y", **values, H=(1,), I={"q"}, J=Category("Z/W"), K={})
    inner = {"*type*": "Z", "*slash*": {"*type*": "W"}}
    more = {"G": "f(a)", "H": [1], "I": ["q"], "J": inner, "K": {}, "*slash*": {"*type*": "Y"}}
    assert (category.name, category.features) == ("X", values | more)
    assert {Category("X", B=1, A="a")} == {Category("X[A=a, B=1]")}
    assert str(Rule(Category("X", A=False), (Category("Y"), Terminal("a")))) == "X[-A] -> Y 'a'"


def test_a_faulty_category_is_refused():
    looped = {}
    looped["A"] = looped
    for written, features, error, message in [
        ("X[A=", {}, parsewood.GrammarError, "expected a value"),
        ("X Y", {}, parsewood.GrammarError, "not one category"),
        ("X[A=b]", {"A": "c"}, parsewood.GrammarError, "cannot also have"),
        ("X", {"A": 0.5}, TypeError, "cannot be a float"),
        ("X", {"A": {1: 2}}, TypeError, "must be strings"),
        ("X", {"A": []}, ValueError, "empty list"),
        ("X", {"A": 1 << 70}, ValueError, "64 bits"),
        ("X", looped, ValueError, "holds itself"),
    ]:
        with pytest.raises(error, match=message):
            Category(written, **features)


@pytest.mark.parametrize("start", ["NP[NUM=pl]", Category("NP", NUM="pl")])
def test_the_start_can_have_features(sheep, start):
    weights = [0.5] * len(sheep.grammar.rules())
    for grammar in sheep.grammar.with_start(start), Grammar(SHEEP, start=start):
        assert (grammar.start, grammar.start_category) == ("NP", Category("NP[NUM=pl]"))
        parser = again(Parser(grammar).with_weights(weights))
        assert parser.recognize_many(["ferns", "moss"]) == [True, False]


def test_features_are_those_of_the_json(garden):
    for tree in garden.parse("what does every gardener water in the shade"):
        for node in tree.subtrees():
            assert node.features == json.loads(node.to_json())["features"]
    assert parsewood.Tree("(NP[A=b] a)").features == {}


def test_shared_and_cyclic_structures_are_one_object():
    features = only_tree("S[A=(1)[B->(1)], C->(1)] -> 'a'").features
    assert features["A"] is features["C"] is features["A"]["B"]


def test_deep_features_need_no_recursion():
    tree = again(only_tree(NESTING, ["a"] * 1100))
    value, depth = tree.features["L"], 0
    while value != "end":
        value, depth = value["IN"], depth + 1
    assert depth == 1099


def test_plain_and_resolved_trees(sheep):
    tree = sheep.parse("ferns ate moss").best().tree
    assert str(tree.plain()) == "(S (NP (N ferns)) (VP (V ate) (NP (N moss))))"
    verb = tree[1][0]
    assert (verb.label, verb.resolved().label, verb.resolved().span) == ("V", "V[NUM=pl]", (1, 2))
    assert verb.plain().resolved() == verb.resolved().plain() == verb
    assert verb.plain().resolved().features == {"NUM": "pl"}
    assert repr(tree[0][0]) == "<Tree (N[NUM=pl] ferns)>"
    bare = parsewood.Tree("(S a)")
    assert bare.plain() == bare.resolved() == bare


def test_trees_pickle_with_their_features(garden):
    tree = garden.parse("which ferns does she water").best().tree
    tagged = garden.parse([("otters", "NP"), "grow"]).best().tree
    partial = garden.parse_partial("every fern um grows")
    for each in tree, tree[1], tree.plain(), tree.resolved()[1].plain(), tagged, partial:
        copy = again(each)
        assert (copy, copy.span, copy.to_json()) == (each, each.span, each.to_json())
        assert copy.resolved().to_json() == each.resolved().to_json()


def test_every_way_to_a_tree_gives_features(sheep):
    forest = again(sheep.parse(AMBIGUOUS))
    trees = [
        *forest.samples(1, seed=1),
        *forest.samples(1, seed=1, uniform=True),
        forest.nth_tree(3),
        forest.best(decode="brackets").tree,
        next(forest.k_best()).tree,
        sheep.best_many([AMBIGUOUS])[0].tree,
    ]
    assert {tree.resolved()[1].features["NUM"] for tree in trees} <= {"sg", "pl"}
    assert "NUM=" in forest._repr_svg_()
    assert "NUM=" in trees[0]._repr_svg_()


def test_nodes_have_written_rules(sheep):
    forest, rules = sheep.parse(AMBIGUOUS), sheep.grammar.rules()
    top = list(forest.root().alternatives())
    assert [(way.rule, way.children[0].label) for way in top] == [
        (None, "S[NUM=pl]"),
        (None, "S[NUM=sg]"),
    ]
    for node in forest.nodes()[1:]:
        for rule, children in node.alternatives():
            if not node.is_terminal:
                assert rule in rules
                assert (rule.lhs.name, len(rule.rhs)) == (node.label.split("[")[0], len(children))


@pytest.mark.parametrize("labels", ["full", "plain"])
def test_marginals_sum_over_instances(sheep, labels):
    marginals = sheep.parse(AMBIGUOUS).marginals(labels=labels)
    counts = sheep.expected_counts([AMBIGUOUS]).rules
    expected = {rule: n for rule, n in zip(sheep.grammar.rules(), counts, strict=True) if n}
    assert marginals.rules == pytest.approx(expected)
    array = marginals.to_array(["S", "NP"])
    assert [array[0, 5, 0], array[0, 1, 1], array[2, 5, 1]] == pytest.approx([1, 1, 4 / 7])
    subject = {each.label for each in marginals.constituents if each.span == (0, 1)}
    assert ("NP" if labels == "plain" else "NP[NUM=sg]") in subject


def test_scores_and_brackets_go_by_names(sheep):
    forest = sheep.parse(AMBIGUOUS)
    scores = forest.marginals().to_array(["NP"]) * 0
    scores[2, 5, 0] = -math.inf
    rescored = again(forest.rescored(scores, ["NP"]))
    assert rescored.inside() == pytest.approx(forest.filter(forbid=[("NP", 2, 5)]).inside())
    assert rescored.inside() == pytest.approx(forest.inside() + math.log(3 / 7))
    assert again(forest.filter(require=[("NP[NUM=pl]", 0, 1)])).count() == 2
    with pytest.raises(parsewood.ArgumentError, match="NP"):
        forest.rescored(scores, ["NP[NUM=sg]"])


@pytest.mark.parametrize("labels", ["full", "plain"])
def test_an_explanation_has_written_rules(sheep, labels):
    places = sheep.parse(AMBIGUOUS).explain(labels=labels).places
    attachment = next(place for place in places if place.span == (1, 5))
    assert attachment.label.startswith("VP")
    assert {choice.rule for choice in attachment.choices} == set(sheep.grammar.rules()[3:5])


def test_a_failure_names_the_clash(sheep):
    failure = sheep.diagnose("moss eat ferns")
    clash = failure.clash
    assert (clash.rule, clash.span, clash.child) == (sheep.grammar.rules()[0], (0, 3), (1, 3))
    assert (clash.path, clash.expected, clash.found) == (("NUM",), "sg", "pl")
    forest = sheep.parse("moss eat ferns")
    assert forest.explain().failure == again(failure) == failure
    assert str(clash) in repr(forest.explain())
    assert (forest.nodes(), forest.marginals().rules) == ([], {})
    assert sheep.diagnose("near near").clash is None


def test_a_session_says_whether_it_is_exact(sheep):
    session = sheep.session()
    assert session.feed("moss")
    assert (session.next_words(), session.is_exact()) == (["ate", "near"], True)
    counting = "S -> A[N=?n] B[N=?n] \n A[N=[S=?n]] -> 'a' A[N=?n] \n A[N=z] -> 'a'"
    endless = Parser(Grammar(counting + "\n B[N=[S=?n]] -> 'b' B[N=?n] \n B[N=z] -> 'b'"))
    assert not endless.session().is_exact()
    assert not endless.diagnose("b").is_exact


def test_growth_meets_a_limit_that_names_the_rule():
    grammar = Grammar("S -> A[L=end] \n A[L=end] -> 'a' \n A[L=[IN=?l]] -> A[L=?l]")
    parser = again(Parser(grammar, limits=Limits(max_category_size=4000)))
    with pytest.raises(LimitError, match=r"line 3.*Limits\(max_category_size=") as caught:
        parser.parse("a")
    assert (caught.value.limit, caught.value.value) == ("max_category_size", 4000)


def test_treebanks_and_scores_take_names(sheep):
    tree = sheep.parse("ferns ate moss").best().tree
    assert parsewood.evaluate(parsewood.Treebank(str(tree.plain())), [tree]).f1 == 100
    assert parsewood.bracketed(tree, tagged=True).sentence[0] == ("ferns", {"N": 1.0})


def test_grammars_and_trees_go_to_nltk(garden):
    sentence = "which ferns does she water"
    (theirs,) = nltk.FeatureChartParser(garden.grammar.to_nltk()).parse(sentence.split())
    (ours,) = garden.parse(sentence)
    assert ours.to_nltk().label() == theirs.label()
    assert ours.plain().to_nltk() == nltk.Tree.fromstring(str(ours.plain()))
    text = "S[A=(1)[B=?x], C->(1), D=(?x+?y), E={a, 1}, F=[p, q], G=(a), H={?x+?y}]/NP -> 'a'"
    expected = nltk.grammar.FeatureGrammar.fromstring(text)
    assert Grammar(text).to_nltk().productions() == expected.productions()
