"""Errors carry their data, and advise Python's own arguments."""

import pickle

import pytest

import parsewood
from parsewood import ArgumentError, Grammar, GrammarError, LimitError, Limits, Parser


def test_a_limit_has_its_value_and_names_the_argument():
    grammar = Grammar("S -> S S | 'b'")
    for name, value in [("max_states", 1), ("timeout", 0)]:
        with pytest.raises(LimitError) as caught:
            Parser(grammar, limits=Limits(**{name: value})).parse("b b")
        error = pickle.loads(pickle.dumps(caught.value))
        assert (error.limit, error.value) == (name, value)
        assert str(error).endswith(f"raise it with limits=Limits({name}=...)")


def test_a_grammar_past_a_limit_names_the_argument():
    with pytest.raises(GrammarError) as caught:
        Grammar("S -> 'a' 'b'", limits=Limits(max_rule_length=1))
    for text in [str(caught.value), caught.value.diagnostics[0].message]:
        assert "Limits(max_rule_length=...)" in text
        assert "--" not in text


def test_hints_name_arguments():
    parser = Parser(Grammar("S -> 'a' 'b'"))
    forest = parser.parse("A b/S")
    for text in [str(parser.diagnose("A b/S")), str(forest.explain())]:
        assert "ignore_case=True" in text
        assert "parsewood.tagged(text)" in text
        assert "--" not in text


def test_a_mistake_has_its_fields():
    with pytest.raises(ArgumentError) as caught:
        parsewood.tagged("they/PRP fish")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.kind, error.position, error.token) == ("tagged-token", 1, "fish")
    assert isinstance(error, ValueError)
    assert not isinstance(error, parsewood.ParsewoodError)
