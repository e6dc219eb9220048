"""Grammars on their way from NLTK, and to it."""

import math
import pickle
import subprocess
import sys

import nltk
import pytest
from nltk import CFG, PCFG, Nonterminal, Production

from parsewood import Grammar, GrammarWarning, Parser

TRANSFORMS = {
    "plain": None,
    "right": {},
    "no siblings": {"horzMarkov": 0},
    "left with parents": {"factor": "left", "horzMarkov": 2, "vertMarkov": 2},
}


def induced(nltk_data, transform):
    folder = nltk_data("corpora/treebank/combined")
    # These have the tags `#` and `ADVP|PRT`.
    files = [path for path in sorted(folder.glob("*.mrg")) if has_rare_tags(path.read_text())]
    reader = nltk.corpus.reader.BracketParseCorpusReader(str(folder), [path.name for path in files])
    rules = []
    for tree in reader.parsed_sents():
        if transform is not None:
            tree.collapse_unary(collapsePOS=bool(transform))
            tree.chomsky_normal_form(**transform)
        rules += tree.productions()
    return nltk.induce_pcfg(Nonterminal("S"), rules[::-1])


def has_rare_tags(text):
    return "(# " in text or "ADVP|PRT" in text


def assert_same(read, original):
    back = read.to_nltk()
    assert (type(back), back.start()) == (type(original), original.start())
    assert list(map(str, back.productions())) == list(map(str, original.productions()))
    sides = [[(r.lhs(), r.rhs()) for r in each.productions()] for each in [back, original]]
    assert sides[0] == sides[1]


@pytest.mark.parametrize("transform", TRANSFORMS.values(), ids=TRANSFORMS)
def test_treebank_grammars_come_back_as_nltk_printed_them(nltk_data, transform):
    original = induced(nltk_data, transform)
    read = Grammar(str(original))
    assert {"#", "''"} <= set(read.nonterminals())
    assert_same(read, original)
    assert Grammar(str(read)) == pickle.loads(pickle.dumps(read)) == read

    rules = [Production(r.lhs(), r.rhs()) for r in original.productions()]
    without_words = CFG(original.start(), [rule for rule in rules if rule.is_nonlexical()])
    with pytest.warns(GrammarWarning, match="no rules"):
        assert_same(Grammar(str(without_words)), without_words)

    safe = CFG(original.start(), [rule for rule in rules if "\\" not in str(rule)])
    assert_same(Grammar("\n".join(map(str, safe.productions())), start="S"), safe)


@pytest.mark.filterwarnings("ignore::parsewood.GrammarWarning")
def test_any_terminal_and_an_unlabelled_root():
    words = [
        "",
        "'",
        '"',
        "'\"",
        "\\",
        "a\\",
        "\\n",
        "\n\r\t\0\x7f",
        "\xa0\u200b\U000e0001",
        "a | b",
    ]
    tree = nltk.Tree("", [nltk.Tree("#", [word]) for word in [*words, "#", "[1]", "->", "é"]])
    tree.chomsky_normal_form(horzMarkov=1)
    original = nltk.induce_pcfg(Nonterminal(""), tree.productions())
    assert_same(Grammar(str(original)), original)


def test_nltk_parses_with_what_induce_writes(nltk_data):
    treebank = nltk_data("corpora/treebank/combined/wsj_0003.mrg")
    command = [sys.executable, "-m", "parsewood", "induce", "--parent", "--rare", "1", treebank]
    grammar = Grammar(subprocess.check_output(command, text=True))
    exported = grammar.to_nltk()
    assert (type(exported), exported.start().symbol()) == (PCFG, grammar.start)
    assert [rule.prob() for rule in exported.productions()] == [r.weight for r in grammar.rules()]
    words = next(words for words in grammar.sentences(seed=1, max_words=7) if len(words) > 3)
    best = nltk.ViterbiParser(exported, max_time=None).parse_one(words)
    assert math.log(best.prob()) == pytest.approx(Parser(grammar).parse(words).best().log_weight)


def test_a_word_and_a_category_of_one_name_stay_apart():
    exported = Grammar("S -> a 'a' |\na -> 'S'", start="a").to_nltk()
    expected = CFG.fromstring("%start a\nS -> a 'a' |\na -> 'S'")
    assert (type(exported), str(exported)) == (CFG, str(expected))


def test_weights_that_are_not_probabilities_are_kept():
    with pytest.warns(GrammarWarning):
        grammar = Grammar("S -> A [0.4] | B [0.6]\nA -> 'x' [3]\nB -> 'x' [1]")
    with pytest.warns(GrammarWarning, match="`A`"):
        exported = grammar.to_nltk()
    best = nltk.InsideChartParser(exported).parse_one(["x"])
    assert (best[0].label(), best.prob()) == ("A", pytest.approx(1.2))
