import itertools
import math
import pickle
import subprocess
import sys

import pytest

import parsewood
from parsewood import Grammar, LimitError, Limits, Parser, Rule, Terminal, TimeLimitError


@pytest.mark.parametrize("stack", ["gss", "tomita", "lang", "tree", "list"])
@pytest.mark.parametrize("table", ["factored", "lr0", "slr", "lalr", "lr1"])
def test_every_stack_and_table(catalan, stack, table):
    parser = Parser(catalan.grammar, stack=stack, table=table)
    assert (parser.stack, parser.table) == (stack, table)
    assert parser.parse("b b b b b").count() == 14


def test_bad_options_name_the_choices(catalan):
    with pytest.raises(ValueError, match="choose from gss"):
        Parser(catalan.grammar, stack="heap")
    with pytest.raises(TypeError, match=r"parsewood\.Limits"):
        Parser(catalan.grammar, limits={"timeout": 1})


@pytest.mark.parametrize("bad", [{"timeout": -1}, {"timeout": math.nan}, {"max_states": -1}])
def test_limits_out_of_range(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        Limits(**bad)


@pytest.mark.parametrize("bad", [{"timeout": "1"}, {"max_memory": 1e9}, {"max_states": None}])
def test_limits_of_the_wrong_type(bad):
    with pytest.raises(TypeError, match=next(iter(bad))):
        Limits(**bad)


def test_a_limit_names_itself_and_spares_the_parser(catalan):
    limits = Limits(max_memory=1 << 20, timeout=None)
    parser = Parser(catalan.grammar, stack="list", limits=limits)
    assert parser.limits == limits
    with pytest.raises(LimitError) as refusal:
        parser.parse(["b"] * 2000)
    assert refusal.value.limit == "max_memory"
    assert parser.parse("b b b").count() == 2
    with pytest.raises(TimeLimitError):
        Parser(catalan.grammar, limits=Limits(timeout=0)).parse(["b"] * 100)
    assert Parser(catalan.grammar, limits=Limits(timeout=math.inf, max_memory=10**30)).parse("b")


def test_the_forms_of_a_sentence():
    parser = Parser(Grammar("S -> 'they' 'fish' |"))
    for sentence in [" they\tfish\n", ["they", "fish"], iter(("they", "fish")), "", []]:
        assert parser.recognize(sentence)
    assert not parser.recognize(["they fish"])
    for sentence in [b"they fish", ["they", None], [("they", 1)], [("a", "b", "c")], None]:
        with pytest.raises(TypeError):
            parser.parse(sentence)


def test_tagged_words(weighted):
    sentence = [("otters", "N"), ("dive", {"V": 0.5, "N": 0.5})]
    tree, log_weight = weighted.parse(sentence).best()
    assert str(tree) == "(S (NP (N otters)) (VP (V dive)))"
    assert log_weight == pytest.approx(math.log(0.1 * 0.1 * 0.5))
    assert weighted.recognize(["they", ["dive", ["N", "V"]]])
    assert parsewood.tagged("a/N b/V:0.5|N:0.25") == [("a", {"N": 1}), ("b", {"V": 0.5, "N": 0.25})]
    with pytest.raises(ValueError, match="has no tag"):
        parsewood.tagged("otters")
    with pytest.raises(ValueError, match="not negative"):
        weighted.parse([("otters", {"N": -1})])


def test_case_and_unknown_words(weighted):
    parser = Parser(weighted.grammar, ignore_case=True, unknown_words=["N"])
    assert parser.parse("THEY saw otters").best().tree.words() == ["THEY", "saw", "otters"]


def test_diagnose(weighted):
    assert weighted.diagnose("they fish") is None
    failure = weighted.diagnose("they saw the with")
    assert (failure.position, failure.word, failure.could_end) == (3, "with", False)
    assert "telescope" in failure.expected
    failure = weighted.diagnose("they saw the telescop")
    assert failure.unknown == ("telescop",)
    assert "did you mean `telescope`" in str(failure)


def test_a_session():
    session = Parser(Grammar("S -> 'they' 'fish' | 'they' 'can' 'fish'")).session()
    assert session.feed("they")
    assert session.next_words() == ["can", "fish"]
    assert not session.feed("can they")
    assert (session.words(), session.is_complete(), bool(session.finish())) == (["they"], 0, 0)
    assert session.feed(["can", "fish"])
    assert session.is_complete()
    assert session.finish().count() == 1


@pytest.mark.parametrize("threads", [None, 1, 7])
def test_batches_equal_single_calls(weighted, threads):
    sentences = [*itertools.islice(weighted.grammar.sentences(seed=5), 200), "fish the", ""]
    forests = [weighted.parse(sentence) for sentence in sentences]
    counts = [forest.count() for forest in forests]
    assert weighted.count_many(iter(sentences), threads=threads) == counts
    assert [each.count() for each in weighted.parse_many(sentences, threads=threads)] == counts
    assert weighted.best_many(sentences, threads=threads) == [each.best() for each in forests]
    assert weighted.recognize_many(sentences, threads=threads) == [bool(each) for each in forests]
    assert weighted.count_many([], threads=threads) == []


def test_errors_in_a_batch(catalan):
    parser = Parser(catalan.grammar, limits=Limits(max_count_digits=20))
    sentences = ["b b b", ["b"] * 80, "b"]
    first, refusal, last = parser.count_many(sentences, return_exceptions=True)
    assert (first, refusal.limit, last) == (2, "max_count_digits", 1)
    with pytest.raises(LimitError) as raised:
        parser.count_many(sentences)
    assert raised.value.__notes__ == ["in the sentence at index 1"]
    with pytest.raises(TypeError, match="not one str"):
        parser.count_many("b b")
    with pytest.raises(ValueError, match="threads"):
        parser.count_many(sentences, threads=0)


@pytest.mark.parametrize(
    ("options", "flags", "expected"),
    [
        ({}, [], "(TOP (S (V FERNS) (V wilt)))"),
        ({"ignore_case": True}, ["--ignore-case"], "(TOP (S (N FERNS) (V wilt)))"),
        ({"unknown_words": ["N"]}, ["--unknown", "N"], "(TOP (S (N FERNS) (N wilt)))"),
    ],
)
def test_options_come_before_word_classes_as_in_the_command(tmp_path, options, flags, expected):
    trees = ["(S (N ferns) (V grow))", "(S (N ferns) (N ferns))", "(S (V grow) (V grow))"] * 2
    (tmp_path / "trees").write_text("\n".join([*trees, "(S (V SPREAD) (V droop))"]))

    def run(*arguments):
        command = [sys.executable, "-m", "parsewood", *arguments]
        return subprocess.check_output(command, cwd=tmp_path, text=True)

    run("induce", "trees", "--rare", "1", "-o", "grammar")
    assert expected in run("best", "grammar", "-s", "FERNS wilt", *flags)
    parser = Parser(Grammar.load(tmp_path / "grammar"), **options)
    session, forest = parser.session(), parser.parse("FERNS wilt")
    assert [session.feed("FERNS"), session.feed("wilt")] == [True, True]
    for each in [forest, session.finish(), pickle.loads(pickle.dumps(forest))]:
        assert list(map(str, each)) == [expected]


def test_a_session_classes_a_capital_by_its_place_in_the_sentence():
    grammar = Grammar("""
        TOP^induced -> 'see' Name [0.5] | 'see' Opener [0.5]
        Name -> '<unk-capital>' [1]
        Opener -> '<unk-initial>' [1]
    """)
    session = Parser(grammar).session()
    assert [session.feed("see"), session.feed("Quill")] == [True, True]
    assert list(map(str, session.finish())) == ["(TOP see (Name Quill))"]


def test_a_category_for_unknown_words_needs_no_rules():
    grammar = Grammar.from_rules([Rule("S", (Terminal("call"), "Name"))])
    session = Parser(grammar, unknown_words=["Name"]).session()
    assert session.feed("call")
    assert (session.next_words(), session.next_categories()) == ([], ["Name"])
    assert session.feed("Quill")
    assert list(map(str, session.finish())) == ["(S call (Name Quill))"]


def test_the_published_atis_counts(nltk_data, atis_suite):
    parser = Parser(Grammar.load(nltk_data("grammars/large_grammars/atis.cfg")))
    sentences, counts = zip(*atis_suite, strict=True)
    assert parser.count_many(sentences) == list(counts)
