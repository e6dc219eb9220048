"""The stand-ins, against NLTK itself."""

import itertools
import math
import pickle
import random
import subprocess
import sys

import nltk
import pytest
from nltk import CFG, PCFG, Nonterminal, Production

import parsewood
from parsewood.nltk import ChartParser, ViterbiParser

SAMPLES = [
    "sample_grammars/toy.cfg",
    *(f"basque_grammars/basque{name}" for name in ["1.cfg", "2.cfg", "3.cfg", "1.pcfg", "2.pcfg"]),
    *(
        f"spanish_grammars/spanish{name}"
        for name in ["1.cfg", "2.cfg", "3.cfg", "1.pcfg", "2.pcfg"]
    ),
]


def frozen(trees):
    """The trees as a set, in which each must be only once."""
    trees = [tree.freeze() for tree in trees]
    assert len(set(trees)) == len(trees)
    return set(trees)


def assert_same_best(ours, theirs, grammar):
    assert len(ours) == len(theirs)
    weights = {(rule.lhs(), rule.rhs()): rule.prob() for rule in grammar.productions()}
    for our, their in zip(ours, theirs, strict=True):
        assert (our.leaves(), our.label()) == (their.leaves(), their.label())
        assert math.isclose(our.prob(), their.prob(), rel_tol=1e-9)
        # Of equally probable trees the two may choose differently.
        for subtree in our.subtrees():
            product = math.prod(weights[rule.lhs(), rule.rhs()] for rule in subtree.productions())
            assert type(subtree) is nltk.ProbabilisticTree
            assert math.isclose(subtree.prob(), product, rel_tol=1e-9)


@pytest.mark.filterwarnings("ignore::parsewood.GrammarWarning")
@pytest.mark.parametrize("name", SAMPLES)
def test_sample_grammars(nltk_data, name):
    path = nltk_data(f"grammars/{name}")
    kind = PCFG if path.suffix == ".pcfg" else CFG
    grammar = kind.fromstring(path.read_text("latin-1"))
    own = parsewood.Grammar(path.read_text("latin-1"))
    sentences = list(itertools.islice(own.sentences(seed=1, max_words=10), 25))
    assert sentences
    sentences += [random.Random(0).sample(words, len(words)) for words in sentences]
    ours, theirs = ChartParser(grammar), nltk.ChartParser(grammar, max_time=None)
    for words in sentences:
        assert frozen(ours.parse(words)) == frozen(theirs.parse(words))
        if kind is PCFG:
            best = [each(grammar).parse_all(words) for each in [ViterbiParser, nltk.ViterbiParser]]
            assert_same_best(*best, grammar)


def test_atis(nltk_data, atis_suite):
    grammar = CFG.fromstring(nltk_data("grammars/large_grammars/atis.cfg").read_text("latin-1"))
    ours, theirs = ChartParser(grammar), nltk.LeftCornerChartParser(grammar, max_time=None)
    compared = 0
    for words, count in atis_suite:
        try:
            grammar.check_coverage(words)
        except ValueError:
            with pytest.raises(ValueError, match="does not cover"):
                ours.parse(words)
            continue
        assert ours.count(words) == count
        # NLTK is slow to list thousands of trees.
        if count < 200:
            assert frozen(ours.parse(words)) == frozen(theirs.parse(words))
            compared += count
    assert compared > 1000


def test_an_induced_grammar(nltk_data):
    folder = nltk_data("corpora/treebank/combined")
    reader = nltk.corpus.reader.BracketParseCorpusReader(str(folder), r"wsj_000.\.mrg")
    trees = list(reader.parsed_sents())
    grammar = nltk.induce_pcfg(Nonterminal("S"), [r for tree in trees for r in tree.productions()])
    ours, theirs = ViterbiParser(grammar), nltk.ViterbiParser(grammar, max_time=None)
    for words in sorted((tree.leaves() for tree in trees if tree.label() == "S"), key=len)[:3]:
        assert ours.parse_one(words) is not None
        assert_same_best(ours.parse_all(words), theirs.parse_all(words), grammar)


def test_random_grammars_with_empty_rules_and_cycles():
    chance, symbols = random.Random(7), [*nltk.nonterminals("S, A, B"), "a", "b"]
    seen = {"finite": 0, "infinite": 0}
    for _ in range(400):
        rules = [
            Production(chance.choice(symbols[:3]), chance.choices(symbols, k=chance.randrange(3)))
            for _ in range(5)
        ]
        grammar = CFG(
            symbols[0], [*rules, Production(symbols[1], ["a"]), Production(symbols[2], ["b"])]
        )
        parser = ChartParser(grammar)
        for words in ["", "a", "b", "ab", "ba"]:
            if (count := parser.count(words)) == 0:
                assert nltk.ChartParser(grammar).parse_all(words) == []
            elif len(ours := frozen(itertools.islice(parser.parse(words), 300))) < 300:
                theirs = frozen(nltk.ChartParser(grammar).parse(words))
                assert ours >= theirs if count == math.inf else ours == theirs
                assert all(set(tree.productions()) <= set(grammar.productions()) for tree in ours)
                seen["infinite" if count == math.inf else "finite"] += 1
    assert min(seen.values()) > 30


@pytest.mark.parametrize("text", ["S -> S | 'a'", "S -> T | 'a'\nT -> S", "S -> S E | 'a'\nE ->"])
def test_a_cycle_is_gone_round_once_as_in_nltk(text):
    grammar = CFG.fromstring(text)
    assert frozen(ChartParser(grammar).parse("a")) == frozen(nltk.ChartParser(grammar).parse("a"))


def test_the_first_of_very_many_cyclic_trees_comes_at_once():
    grammar = CFG.fromstring("S -> S | S S | 'a' |" + " S" * 20)
    assert ChartParser(grammar).parse_one("a" * 80).leaves() == ["a"] * 80


@pytest.mark.parametrize("name", ["ChartParser", "ViterbiParser"])
def test_an_uncovered_word_raises_what_nltk_raises(name):
    grammar, errors = PCFG.fromstring("S -> 'a' [1.0]"), []
    for module in [nltk, parsewood.nltk]:
        with pytest.raises(ValueError, match="does not cover") as raised:
            list(getattr(module, name)(grammar).parse(["a", "b", 3]))
        errors.append((type(raised.value), raised.value.args))
    assert errors[0] == errors[1]


def test_any_symbols_are_kept_apart():
    labels = [("NP", 1), 1, "1", "", "caf\u00e9", "cafe\u0301", frozenset("x"), "a b"]
    words = [*labels, "(", "\n", "\ud800", b"a", None]
    start = Nonterminal(("S",))
    pairs = list(zip(itertools.cycle(map(Nonterminal, labels)), words))
    rules = [Production(start, [label]) for label, _ in pairs]
    rules += [Production(label, [word]) for label, word in pairs]
    grammar = nltk.induce_pcfg(start, rules)
    for label, word in pairs:
        expected = nltk.Tree(("S",), [nltk.Tree(label.symbol(), [word])])
        assert ChartParser(grammar).parse_all([word]) == [expected]
        assert nltk.Tree.convert(ViterbiParser(grammar).parse_one([word])) == expected


def test_nltks_arguments_and_methods():
    grammar = PCFG.fromstring("S -> S S [0.5] | 'b' [0.5]")
    parser = ChartParser(grammar, nltk.parse.chart.BU_STRATEGY, 0, use_agenda=False, max_time=None)
    assert isinstance(parser, nltk.ParserI)
    assert parser.grammar() is grammar
    assert [len(list(trees)) for trees in parser.parse_sents(["bbb", iter("b"), []])] == [2, 1, 0]
    assert type(parser.parse_one("b", tree_class=nltk.ImmutableTree)) is nltk.ImmutableTree
    assert frozen(parser.chart_parse("bbb").parses(grammar.start())) == frozen(parser.parse("bbb"))
    viterbi = ViterbiParser(grammar, trace=2, max_time=0)
    viterbi.trace(0)
    with pytest.raises(TimeoutError):
        viterbi.parse_one("bbb")
    with pytest.raises(TypeError, match="PCFG"):
        ViterbiParser(CFG.fromstring("S -> 'a'"))
    assert ChartParser(CFG(Nonterminal("T"), grammar.productions())).parse_all("b") == []


def test_a_tree_of_probability_zero_is_still_a_tree():
    grammar = PCFG.fromstring("S -> 'a' [0.0] | 'b' [1.0]")
    assert ViterbiParser(grammar).parse_all("a") == nltk.ViterbiParser(grammar).parse_all("a")


def test_viterbi_uses_empty_rules_which_nltk_ignores():
    grammar = PCFG.fromstring("S -> A 'b' [1.0]\nA -> [0.25] | 'a' [0.75]")
    assert nltk.ViterbiParser(grammar).parse_one("b") is None
    assert ViterbiParser(grammar).parse_one("b").prob() == 0.25


def test_viterbi_is_exact_where_nltk_underflows():
    tiny = "0." + "0" * 199
    grammar = PCFG.fromstring(
        "S -> A A [0.5] | B B [0.5]\n"
        f"A -> 'a' [{tiny}1] | 'x' [1.0]\nB -> 'a' [{tiny}2] | 'x' [1.0]"
    )
    assert nltk.ViterbiParser(grammar).parse_one("aa")[0].label() == "A"
    best = ViterbiParser(grammar).parse_one("aa")
    assert (best[0].label(), best.logprob()) == ("B", pytest.approx(2 * math.log2(2e-200) - 1))


def test_the_stand_ins_pickle_and_load_once():
    parser = ViterbiParser(PCFG.fromstring("S -> S 'b' [0.5] | 'b' [0.5]"))
    first, second = (pickle.loads(pickle.dumps(parser)) for _ in range(2))
    assert first.parse_one("bb") == parser.parse_one("bb")
    assert first.grammar() is second.grammar()


def test_nltk_is_optional():
    script = """
import sys
sys.modules["nltk"] = None
import parsewood
assert parsewood.Parser(parsewood.Grammar("S -> 'a'")).recognize("a")
import parsewood.nltk
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )
    assert done.stderr.endswith("parsewood.nltk needs NLTK: pip install nltk\n")
