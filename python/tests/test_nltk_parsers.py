"""Each family of stand-ins, against NLTK's class of the same name."""

import inspect
import itertools
import math
import pickle
import random
from pathlib import Path

import nltk
import pytest
from nltk import CFG, PCFG, Production
from nltk.parse import chart, earleychart

import parsewood
import parsewood.nltk as ours

PLAIN = [name for name in ours.__all__ if name[0].isupper() and not name.startswith("Feature")]
THEIRS = {name: getattr(nltk.parse, name) for name in PLAIN}
CHARTS = [name for name, kind in THEIRS.items() if issubclass(kind, nltk.ChartParser)]
RANKING = ["InsideChartParser", "LongestChartParser", "RandomChartParser", "UnsortedChartParser"]
CATALAN = PCFG.fromstring("S -> S S [0.3] | 'b' [0.7]")

pytestmark = pytest.mark.filterwarnings(
    "ignore::parsewood.GrammarWarning", "ignore:BottomUpChartParser only"
)


def sample(nltk_data, name):
    text = nltk_data(f"grammars/{name}").read_text("latin-1")
    sentences = list(itertools.islice(parsewood.Grammar(text).sentences(seed=2, max_words=9), 12))
    assert sentences
    grammar = (PCFG if name.endswith(".pcfg") else CFG).fromstring(text)
    return grammar, [*sentences, sentences[0][::-1]]


def shapes(trees):
    return sorted(nltk.Tree.convert(tree).pformat() for tree in trees)


@pytest.mark.parametrize("name", PLAIN)
def test_each_is_nltks_class_and_pickles(name):
    kind = getattr(ours, name)
    parser = pickle.loads(pickle.dumps(kind(CATALAN)))
    assert type(parser) is kind
    assert isinstance(parser, THEIRS[name])
    assert name in repr(parser)
    assert parser.parse_one("bb").leaves() == ["b", "b"]
    with pytest.raises(ValueError, match="does not cover"):
        parser.parse_one("c")
    expected = [
        each for each in inspect.signature(THEIRS[name]).parameters if each != "parser_args"
    ]
    assert list(inspect.signature(kind).parameters)[: len(expected)] == expected


def test_stored_pickles_load():
    """Never write this file again: it stands for the pickles that users have kept."""
    stored = Path(__file__).with_name("version-1-nltk.pickle").read_bytes()
    earley, viterbi = pickle.loads(stored)
    assert len(list(earley.chart_parse("bbb").parses(CATALAN.start()))) == earley.count("bbb") == 2
    assert viterbi.parse_one("b").prob() == 0.75


def assert_same_charts(name, grammar, sentences, theirs):
    parser = getattr(ours, name)(grammar)
    for words in sentences:
        expected = theirs.chart_parse(words)
        found = parser.chart_parse(words)
        assert (type(found), found.edges()) == (type(expected), expected.edges())
        assert shapes(parser.parse(words)) == shapes(expected.parses(grammar.start()))


@pytest.mark.parametrize("name", CHARTS)
@pytest.mark.parametrize("file", ["sample_grammars/toy.cfg", "basque_grammars/basque1.cfg"])
def test_each_chart_is_made_by_its_own_strategy(nltk_data, name, file):
    grammar, sentences = sample(nltk_data, file)
    assert_same_charts(name, grammar, sentences, THEIRS[name](grammar))


@pytest.mark.parametrize("name", CHARTS)
def test_charts_and_time_limits_after_nltks_classes_are_replaced(nltk_data, monkeypatch, name):
    grammar, sentences = sample(nltk_data, "sample_grammars/toy.cfg")
    before = THEIRS[name](grammar)
    for module, each in itertools.product([nltk, nltk.parse, chart, earleychart], CHARTS):
        if hasattr(module, each):
            monkeypatch.setattr(module, each, getattr(ours, each))
    assert_same_charts(name, grammar, sentences, before)
    # What is left of NLTK's still works.
    assert_same_charts(name, grammar, sentences, THEIRS[name](grammar))
    assert len(list(chart.SteppingChartParser(CATALAN, chart.BU_STRATEGY).parse("bbb"))) == 2
    for limit in [{"max_time": 0.01}, {"limits": parsewood.Limits(timeout=0.01)}]:
        with pytest.raises(TimeoutError, match=r"0\.01s"):
            getattr(ours, name)(CATALAN, **limit).chart_parse("b" * 200)


@pytest.mark.parametrize("name", [name for name in CHARTS if not name.startswith("Incremental")])
def test_the_arguments_of_chart_parser_and_empty_rules(name):
    grammar = CFG.fromstring("S -> E S 'b' | 'b'\nE ->")
    for arguments in [(), (chart.BU_STRATEGY, 0, 50, False, chart.Chart, None)]:
        parser = getattr(ours, name)(grammar, *arguments)
        assert isinstance(parser, ours.ChartParser)
        assert shapes(parser.chart_parse("bb").parses(grammar.start())) == ["(S (E ) (S b) b)"]


@pytest.mark.parametrize("name", RANKING)
@pytest.mark.parametrize("file", ["basque_grammars/basque2.pcfg", "spanish_grammars/spanish2.pcfg"])
def test_trees_come_with_nltks_probabilities_and_in_their_order(nltk_data, name, file):
    for grammar, sentences in [sample(nltk_data, file), (CATALAN, ["b" * 6])]:
        for words in sentences:
            found = getattr(ours, name)(grammar).parse_all(words)
            expected = THEIRS[name](grammar).parse_all(words)
            assert [tree.prob() for tree in found] == [tree.prob() for tree in expected]
            assert all(tree in expected for tree in found)
            assert shapes(found) == shapes(expected)


def test_ranking_is_lazy_and_needs_probabilities():
    best = ours.InsideChartParser(CATALAN, beam_size=1).parse_one("b" * 40)
    assert best.prob() == pytest.approx(0.3**39 * 0.7**40)
    with pytest.raises(ValueError, match="PCFG"):
        ours.InsideChartParser(CFG.fromstring("S -> 'a'"))


def random_grammars(count):
    chance, symbols = random.Random(3), [*nltk.nonterminals("S, A, B"), "a", "b"]
    for _ in range(count):
        rules = [
            Production(chance.choice(symbols[:3]), chance.choices(symbols, k=chance.randrange(4)))
            for _ in range(7)
        ]
        rules += [Production(symbols[1], ["a"]), Production(symbols[2], ["b"])]
        yield nltk.induce_pcfg(symbols[0], rules + chance.choices(rules, k=20))


def test_all_families_find_the_same_trees_under_cycles_and_left_recursion():
    seen = {"finite": 0, "infinite": 0}
    for grammar, words in itertools.product(random_grammars(300), ["", "a", "ab", "bab"]):
        parser = ours.ChartParser(grammar)
        if 0 < len(expected := list(itertools.islice(parser.parse(words), 100))) < 100:
            ranked = ours.InsideChartParser(grammar).parse_all(words)
            descended = ours.RecursiveDescentParser(grammar).parse(words)
            assert shapes(ranked) == shapes(descended) == shapes(expected)
            probabilities = [tree.prob() for tree in ranked]
            assert probabilities == sorted(probabilities, reverse=True)
            seen["infinite" if parser.count(words) == math.inf else "finite"] += 1
    assert min(seen.values()) > 50


def test_ranking_under_a_treebank_grammar_with_cycles(nltk_data):
    folder = nltk_data("corpora/treebank/combined")
    reader = nltk.corpus.reader.BracketParseCorpusReader(str(folder), r"wsj_00[0-4].\.mrg")
    trees = list(reader.parsed_sents())
    grammar = nltk.induce_pcfg(nltk.Nonterminal("S"), [r for t in trees for r in t.productions()])
    words = trees[0].leaves()
    assert ours.ChartParser(grammar).count(words) == math.inf
    top = [t.prob() for t in itertools.islice(ours.InsideChartParser(grammar).parse(words), 20)]
    assert top == sorted(top, reverse=True)
    assert top[0] == pytest.approx(ours.ViterbiParser(grammar).parse_one(words).prob(), abs=0)


@pytest.mark.parametrize("file", ["spanish_grammars/spanish1.cfg", "basque_grammars/basque2.cfg"])
def test_descent_on_sample_grammars(nltk_data, file):
    grammar, sentences = sample(nltk_data, file)
    # NLTK cannot finish under left recursion.
    rules = [r for r in grammar.productions() if not grammar.is_leftcorner(r.rhs()[0], r.lhs())]
    grammar = CFG(grammar.start(), list(dict.fromkeys(rules)))
    found = [ours.RecursiveDescentParser(grammar).parse_all(words) for words in sentences]
    assert found == [nltk.RecursiveDescentParser(grammar).parse_all(words) for words in sentences]
    assert any(found)


def test_descent_keeps_nltks_order():
    chance = random.Random(5)
    lines = "S -> A S B|S -> A B|S -> 'a' S|A -> 'a'|A -> 'a' A|A -> 'a' B|B ->|B -> A|B -> 'a' S"
    for _ in range(10):
        rules = chance.sample(lines.split("|"), 9)
        grammar = CFG.fromstring("\n".join(["%start S", *rules]))
        expected = nltk.RecursiveDescentParser(grammar, max_time=None).parse_all("aaa")
        assert len(expected) > 50
        assert ours.RecursiveDescentParser(grammar).parse_all("aaa") == expected


def test_descent_is_lazy():
    first = ours.RecursiveDescentParser(CATALAN).parse_one("b" * 60)
    assert (len(first[0].leaves()), first.height()) == (59, 61)
