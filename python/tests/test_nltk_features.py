"""The stand-ins for NLTK's feature parsers, against NLTK's own."""

import inspect
import itertools
import math
import pickle
import re

import nltk
import pytest
from nltk import featstruct
from nltk.grammar import FeatStructNonterminal, FeatureGrammar
from nltk.parse import earleychart, featurechart
from nltk.sem import cooper_storage
from nltk.sem.drt import DrtParser

import parsewood
import parsewood.nltk as ours

NAMES = [name for name in ours.__all__ if name.startswith("Feature")]
BOOK = "grammars/book_grammars/"
AGREEMENT = FeatureGrammar.fromstring("""
    S -> N[NUM=?n] V[NUM=?n]
    N[NUM=sg] -> 'sheep'
    N[NUM=pl] -> 'sheep'
    V -> 'grazed'
    V[NUM=pl] -> 'graze'""")
BOX = "\n Unused[SEM=<([x],[fern(x)])>] -> 'unused'"
"""A rule that only NLTK can read."""

pytestmark = pytest.mark.filterwarnings("ignore:BottomUpChartParser only")


@pytest.fixture
def book(nltk_data):
    nltk_data(BOOK)


def shown(trees):
    """Without the numbers of variables, which depend on the order of the search."""
    texts = (re.sub(r"(\?[a-z]+|\b[a-zF])\d+", r"\1", tree.pformat(math.inf)) for tree in trees)
    return sorted(texts)


def distinct(trees):
    trees = list(trees)
    return [tree for at, tree in enumerate(trees) if tree not in trees[:at]]


def read(text):
    return FeatureGrammar.fromstring(text, logic_parser=DrtParser() if "([" in text else None)


@pytest.mark.parametrize("name", NAMES)
def test_each_is_nltks_class_and_pickles(name):
    kind, theirs = getattr(ours, name), getattr(featurechart, name, None)
    theirs = theirs or getattr(earleychart, name)
    parser, words = pickle.loads(pickle.dumps(kind(AGREEMENT, trace=0))), ["sheep", "grazed"]
    assert type(parser) is kind
    assert isinstance(parser, theirs)
    expected = shown(theirs(AGREEMENT).parse(words))
    assert shown(parser.parse(words)) == expected
    assert shown(parser.chart_parse(words).parses(AGREEMENT.start())) == expected
    assert (parser.count(words), parser.count(["sheep", "graze"])) == (2, 1)
    assert parser.parse_one(words[::-1]) is None
    with pytest.raises(ValueError, match="does not cover"):
        parser.parse(["goats"])


@pytest.mark.parametrize(
    ("name", "sentences"),
    [
        ("feat0", ["Jody sees these cars", "several girl walks", "the children disappeared"]),
        ("feat1", ["who do you say that cats like", "never do cats sing", "you like"]),
        ("german", ["du hilfst dem Hund", "wir sehen die Katzen", "du hilfst den Hund"]),
        ("sql0", ["What cities are located in Greece"]),
        ("sql1", ["What cities are in Greece and have populations above 1,000,000"]),
        ("simple-sem", ["every girl gives a bone to Cyril", "Angus sees a dog"]),
        ("drt", ["every dog chases a girl", "Angus owns a dog"]),
    ],
)
def test_the_books_grammars(book, name, sentences):
    options = {"logic_parser": DrtParser(), "cache": False} if name == "drt" else {}
    theirs = nltk.load_parser(f"{BOOK}{name}.fcfg", **options)
    parser = pickle.loads(pickle.dumps(ours.load_parser(f"{BOOK}{name}.fcfg", trace=2, **options)))
    assert parser.parse_one(sentences[0].split())
    for words in map(str.split, sentences):
        assert shown(parser.parse(words)) == shown(distinct(theirs.parse(words)))


def test_cooper_storage_gives_both_scopes(book):
    def readings(module):
        (tree,) = module.parse_with_bindops("a man feeds every dog")
        store = module.CooperStore(tree.label()["SEM"])
        store.s_retrieve()
        return store.readings

    assert len(readings(cooper_storage)) == 2
    assert readings(ours.cooper_storage) == readings(cooper_storage)


def test_sentences_are_interpreted_and_evaluated(book):
    valuation = nltk.Valuation([("cyril", "c"), ("bark", {"c"}), ("dog", {"c", "d"})])
    model, assignment = nltk.Model(valuation.domain, valuation), nltk.Assignment(valuation.domain)
    arguments = (["Cyril barks", "every dog barks", "barks"], BOOK + "simple-sem.fcfg")
    found = ours.evaluate_sents(*arguments, model, assignment)
    assert [[value for *_, value in each] for each in found] == [[True], [False], []]
    assert found == nltk.evaluate_sents(*arguments, model, assignment)
    assert ours.interpret_sents(*arguments) == nltk.interpret_sents(*arguments)
    assert len(ours.parse_sents(["sheep grazed"], AGREEMENT)[0]) == 2


def test_functions_have_nltks_arguments():
    names = ["load_parser", "parse_sents", "interpret_sents", "evaluate_sents"]
    pairs = [(getattr(ours, name), getattr(nltk, name)) for name in names]
    for pair in [
        *pairs,
        (ours.cooper_storage.parse_with_bindops, cooper_storage.parse_with_bindops),
    ]:
        one, other = (inspect.signature(each).parameters.values() for each in pair)
        assert [(it.name, it.default) for it in one] == [(it.name, it.default) for it in other]


def test_load_parser_chooses_a_stand_in(nltk_data):
    nltk_data("grammars/spanish_grammars")
    for name, parser, expected in [
        ("spanish1.cfg", None, ours.ChartParser),
        ("spanish1.pcfg", None, ours.InsideChartParser),
        ("spanish1.fcfg", None, ours.FeatureChartParser),
        ("spanish1.fcfg", nltk.FeatureEarleyChartParser, ours.FeatureEarleyChartParser),
        ("spanish1.cfg", ours.EarleyChartParser, ours.EarleyChartParser),
    ]:
        assert (
            type(ours.load_parser(f"grammars/spanish_grammars/{name}", parser=parser)) is expected
        )


@pytest.mark.parametrize("extra", ["", BOX], ids=["exact", "loose"])
@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("S -> A[F=1] A[-F] \n A[+F] -> 'a' \n A[F=0] -> 'a' \n A[F='1'] -> 'a'", 1),
        ("S -> A[F=?x] A[F=?x] | A[F=p] A \n A[F=p] -> 'a' \n A[F=q] -> 'a'", 3),
        ("S -> A/B A \n A/?x -> 'a' \n A -> 'a' \n A/C -> 'a'", 1),
        ("S[R=?r] -> A[F=[G=p], H=?r] 'a' \n A[F=(1)[], H->(1)] -> 'a'", 1),
        ("(1)S[SELF->(1), L=[p, ?x]] -> A[F=?x] 'a' \n A[F=q] -> 'a'", 1),
        (
            "S -> A[L=(p, q)] \n A[L=(?x+?y)] -> B[L=?x] B[L=?y] \n B[L=(p)] -> 'a' \n"
            "B[L=(q)] -> 'a'",
            1,
        ),
        (
            "S -> A[L={p, q}] \n A[L={?x+?y}] -> B[L=?x] B[L=?y] \n B[L={p}] -> 'a' \n"
            "B[L={q}] -> 'a'",
            2,
        ),
        (
            "S -> A[M=<wet(moss)>] \n A[M=<?f(?x)>] -> F[M=?f] X[M=?x] \n"
            "F[M=<\\x.wet(x)>] -> 'a' \n"
            "X[M=<moss>] -> 'a' \n X[M=<sand>] -> 'a'",
            1,
        ),
        (
            "%start S[M=<wet(moss)>] \n S[M=<?f(moss)>] -> 'a' F[M=?f] \n"
            "F[M=<dry>] -> 'a' \n F[M=<wet>] -> 'a'",
            1,
        ),
        ("S[M=<dry(?x)>] -> A[M=?x] A \n S[M=<dry(?x)>] -> A A[M=?x] \n A[M=<moss>] -> 'a'", 1),
        (
            "S[M=?x] -> A[M=?x] A \n S[M=?x] -> A A[M=?x] \n A[M=<moss>] -> 'a' \n"
            "A[M=<sand>] -> 'a'",
            6,
        ),
        ("S -> E[F=?x] 'a' E[F=?x] 'a' \n E[F=p] -> \n E[F=q] ->", 2),
        ("%start T \n S[F=p] -> 'a' 'a'", 0),
    ],
)
def test_the_trees_are_the_distinct_ones_among_nltks(text, count, extra):
    start = "" if text.startswith("%") else "%start S \n"
    grammar, words = read(start + text + extra), ["a", "a"]
    found = shown(ours.FeatureChartParser(grammar).parse(words))
    assert found == shown(distinct(nltk.FeatureChartParser(grammar).parse(words)))
    assert len(found) == count


def test_readings_with_equal_formulas_are_both_kept():
    grammar = read(r"""
        S -> B
        B[M=<dry(?m)>] -> A[M=?m]
        A[F=p, M=<\x.wet(x)>] -> 'a'
        A[F=q, M=<\y.wet(y)>] -> 'a'""")
    trees = ours.FeatureChartParser(grammar).parse("a")
    assert sorted(tree[0, 0].label()["F"] for tree in trees) == ["p", "q"]


def test_each_tree_under_an_instantiated_variable_is_kept():
    grammar = read("%start S \n S[M=<wet(@x)>] -> A \n A[F=p] -> 'a' \n A[F=q] -> 'a'")
    parser = ours.FeatureChartParser(grammar, chart_class=featurechart.InstantiateVarsChart)
    meanings = [str(tree.label()["M"]) for tree in parser.parse("a")]
    assert [re.sub(r"\d", "", each) for each in meanings] == ["wet(z)", "wet(z)"]


def test_a_count_is_exact_where_boxes_are_tested():
    grammar = read(
        "S -> A[M=?m] A[M=?m] \n A[M=<([x],[fern(x)])>] -> 'a' \n A[M=<([],[rain])>] -> 'a'"
    )
    assert ours.FeatureChartParser(grammar).count("aa") == 2


def test_a_search_among_clashing_boxes_ends_in_time():
    grammar = read("S -> A[M=<rain>] \n A[M=<wet(?m)>] -> A[M=?m] A \n A[M=<moss>] -> 'a'" + BOX)
    with pytest.raises(parsewood.TimeLimitError):
        ours.FeatureChartParser(grammar, max_time=0.2).parse_one("a" * 25)


@pytest.mark.parametrize("meaning", ["<near(?n,?p)>", "<([],[near(?n,?p)])>"])
def test_meanings_do_not_stop_packing(meaning):
    grammar = read(
        f"%start NP \n NP[M={meaning}] -> NP[M=?n] 'by' NP[M=?p] \n NP[M=<moss>] -> 'moss'"
    )
    words = ["moss", *["by", "moss"] * 30]
    first, second = itertools.islice(ours.FeatureChartParser(grammar).parse(words), 2)
    assert first.leaves() == words
    assert str(first.label()["M"]).count("near") == 30
    assert first.label() != second.label()


def test_a_cycle_is_never_gone_round_twice():
    grammar = read("S[N=?n] -> A[N=?n] \n A[N=?n] -> A[N=?n] \n A[N=1] -> 'a' \n A[N=2] -> A[N=1]")
    parser = ours.FeatureChartParser(grammar)
    found = shown(parser.parse("a"))
    assert (parser.count("a"), len(found)) == (math.inf, 6)
    assert set(shown(nltk.FeatureChartParser(grammar).parse(["a"]))) <= set(found)


def test_growth_names_the_production():
    grammar = read("S -> A[L=end] \n A[L=end] -> 'a' \n A[L=[IN=?l]] -> A[L=?l]")
    parser = ours.FeatureChartParser(grammar, limits=parsewood.Limits(max_category_size=4000))
    with pytest.raises(parsewood.LimitError, match=re.escape(str(grammar.productions()[2]))):
        parser.parse("a")


def test_trees_share_no_nodes_and_keep_the_tokens():
    noun = FeatStructNonterminal("N[]")
    grammar = FeatureGrammar(
        noun, [nltk.Production(noun, [noun, noun]), nltk.Production(noun, [7])]
    )
    one, other = ours.FeatureChartParser(grammar).parse([7, 7, 7], tree_class=nltk.ParentedTree)
    assert one.leaves() == other.leaves() == [7, 7, 7]
    assert one[0].parent() is one


class Anything(featstruct.CustomFeatureValue):
    def __hash__(self):
        return 0


@pytest.mark.parametrize(
    ("features", "message"),
    [
        ({featstruct.TYPE: nltk.Variable("?x")}, "cannot be a variable"),
        ({"F": Anything()}, "unification of its own"),
        ({featstruct.RangeFeature("span"): (1, 2)}, "unification of its own"),
        ({featstruct.Feature("case", default="nom"): "acc"}, "has a default"),
        ({featstruct.SLASH: "NP"}, "slash must be a category"),
    ],
)
def test_what_cannot_be_translated_is_refused(features, message):
    category = FeatStructNonterminal({featstruct.TYPE: "S"} | features)
    with pytest.raises(ValueError, match=message + ".* -> 'a'"):
        ours.FeatureChartParser(FeatureGrammar(category, [nltk.Production(category, ["a"])]))


def test_each_family_refuses_the_others_grammars():
    for name in ours.__all__:
        if name[0].isupper() and name not in NAMES:
            with pytest.raises((TypeError, ValueError), match=f"{name} .*use FeatureChartParser"):
                getattr(ours, name)(AGREEMENT)
    with pytest.raises(TypeError, match="use ChartParser"):
        ours.FeatureChartParser(nltk.CFG.fromstring("S -> 'a'"))


def test_nltks_subclasses_survive_the_stand_in_taking_their_bases_place(monkeypatch):
    monkeypatch.setattr(featurechart, "FeatureChartParser", ours.FeatureChartParser)
    assert featurechart.FeatureTopDownChartParser(AGREEMENT).parse_one(["sheep", "graze"])
