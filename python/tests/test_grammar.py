import itertools
import json
import math
import warnings

import pytest

from parsewood import Grammar, GrammarError, GrammarWarning, Limits, Parser, Rule, Terminal


def test_the_shared_cases_hold(repository):
    lines = (repository / "tests/cases/grammars.jsonl").read_text("utf-8").split("\n")
    cases = [json.loads(line) for line in lines if line]
    assert cases
    for case in cases:
        if "error" in case:
            with pytest.raises(GrammarError) as refusal:
                Grammar(case["grammar"])
            assert case["error"] in str(refusal.value)
            continue
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            forest = Parser(Grammar(case["grammar"])).parse(case["input"])
        if "warning" in case:
            assert case["warning"] in str(caught[0].message)
        if "count" in case:
            count = case["count"]
            assert forest.count() == (math.inf if count == "infinite" else int(count))
        if "best_logprob" in case:
            assert forest.best().log_weight == pytest.approx(case["best_logprob"], abs=1e-6)
        if "inside_logprob" in case:
            assert forest.inside() == pytest.approx(case["inside_logprob"], abs=1e-6)


def test_an_error_carries_its_place(tmp_path):
    path = tmp_path / "bad.cfg"
    path.write_text("S -> NP\nNP -> 'we\nVP ::= 'ran'\n")
    with pytest.raises(GrammarError, match=r"bad\.cfg: line 2, column 7") as refusal:
        Grammar.load(path)
    error = refusal.value
    assert (error.path, error.line, error.column) == (path, 2, 7)
    assert [(each.kind, each.line) for each in error.diagnostics] == [("syntax", 2), ("syntax", 3)]


def test_a_missing_file_is_an_os_error(tmp_path):
    with pytest.raises(FileNotFoundError) as refusal:
        Grammar.load(tmp_path / "missing.cfg")
    assert refusal.value.filename == str(tmp_path / "missing.cfg")


def test_a_path_in_place_of_the_text(repository):
    with pytest.raises(GrammarError, match=r"Grammar\.load"):
        Grammar(str(repository / "corpora/english.cfg"))


def test_a_warning_points_at_the_caller():
    with pytest.warns(GrammarWarning, match="NP") as caught:
        Grammar("S -> 'a'\nS -> NP")
    assert (caught[0].filename, caught[0].message.diagnostics[0].line) == (__file__, 2)


def test_a_grammar_is_held_to_its_limits(repository):
    with pytest.raises(GrammarError, match="max_grammar_size"):
        Grammar.load(repository / "corpora/english.cfg", limits=Limits(max_grammar_size=10))
    with pytest.raises(GrammarError, match="max_rule_length"):
        Grammar("S -> 'a' 'b'", limits=Limits(max_rule_length=1))


def test_rules_go_out_and_in():
    grammar = Grammar("S -> S A [0.25] | [0.75]\nA -> 'S' [1]")
    assert grammar.rules() == [
        Rule("S", ("S", "A"), 0.25, 1),
        Rule("S", (), 0.75, 1),
        Rule("A", (Terminal("S"),), 1.0, 2),
    ]
    assert (grammar.terminals(), grammar.nonterminals()) == (["S"], ["S", "A"])
    assert len({grammar, Grammar.from_rules(grammar.rules()), Grammar(str(grammar))}) == 1
    assert grammar.with_start("A") == Grammar(str(grammar), start="A") != grammar


def test_bad_rules_are_refused():
    with pytest.raises(GrammarError, match="weight -1"):
        Grammar.from_rules([Rule("S", (), -1)])
    with pytest.raises(GrammarError, match="no rules"):
        Grammar.from_rules([])
    with pytest.raises(TypeError, match="neither a str nor a Terminal"):
        Grammar.from_rules([Rule("S", (1,))])
    with pytest.raises(TypeError):
        Grammar.from_rules([Rule("S", "NP")])
    with pytest.raises(ValueError, match="no nonterminal `T`"):
        Grammar("S -> 'a'", start="T")


def test_lint():
    lints = Grammar("S -> S | 'a'\nT -> 'b'").lint()
    assert [(lint.kind, lint.line) for lint in lints] == [("cycle", 1), ("unreachable", 2)]


def test_sentences(weighted):
    nested = Grammar("S -> 'a' S 'b' |")
    assert list(nested.sentences(max_words=4)) == [[], ["a", "b"], ["a", "a", "b", "b"]]
    first, again = (list(itertools.islice(weighted.grammar.sentences(seed=1), 20)) for _ in "12")
    assert first == again
    assert weighted.recognize_many(first) == [True] * 20
