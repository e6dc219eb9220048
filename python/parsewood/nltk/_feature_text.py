"""An NLTK feature grammar as the text of one of ours, with a line for each production.

Names, atoms and words go by numbers, so they are compared as Python compares them: `1` is `True`.

The text is *exact* if the notation has all the grammar's values. If it lacks some, such as DRT's
boxes, the text is *loose*: each value that is worked out becomes a new variable, which fits
anything. It then allows all the trees that NLTK finds, and those that it wrongly allows fail when
NLTK's own values are unified.
"""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

import nltk
from nltk import featstruct
from nltk.featstruct import SLASH, TYPE, FeatDict, FeatList
from nltk.grammar import FeatStructNonterminal, FeatureGrammar
from nltk.sem import logic

_DEEPEST_FORMULA = 48
"""With all their parentheses, deeper formulas are more than the reader takes."""

_SEQUENCES = {
    featstruct.FeatureValueTuple: ("(%s)", ","),
    featstruct.FeatureValueSet: ("{%s}", ","),
    featstruct.FeatureValueConcat: ("(%s)", "+"),
    featstruct.FeatureValueUnion: ("{%s}", "+"),
}
_BINDERS = {
    logic.LambdaExpression: "\\",
    logic.ExistsExpression: "exists ",
    logic.AllExpression: "all ",
    # Older releases of NLTK lack it.
    getattr(logic, "IotaExpression", None): "iota ",
}
_CONNECTIVES = {
    logic.AndExpression: "&",
    logic.OrExpression: "|",
    logic.ImpExpression: "->",
    logic.IffExpression: "<->",
    logic.EqualityExpression: "=",
}
_LEAVES = {
    logic.ConstantExpression,
    logic.IndividualVariableExpression,
    logic.FunctionVariableExpression,
    logic.EventVariableExpression,
}
_TERMS = (featstruct.SubstituteBindingsI, tuple, frozenset)
_REMEDY = "only NLTK's own FeatureChartParser can take this grammar"


class _UnwritableError(Exception):
    """The notation lacks a value."""


class FeatureText:
    """`source` has a line for each of the `productions`, and spells each of the `words`."""

    def __init__(self, grammar: FeatureGrammar) -> None:
        self.productions: list[nltk.Production] = list(dict.fromkeys(grammar.productions()))
        self.words: dict[Hashable, str] = {}
        self._numbers: dict[Hashable, int] = {}
        self._tags: dict[int, int] = {}
        self._blanks = 0
        self.is_exact = True
        try:
            self.source, self.start = self._grammar(grammar.start())
        except _UnwritableError:
            self.is_exact = False
            self.source, self.start = self._grammar(grammar.start())

    def _grammar(self, start: Any) -> tuple[str, str]:
        # Rules that differ only in what a loose text leaves out must not become one.
        outlines = [] if self.is_exact else list(map(_outline, self.productions))
        uses, lines = Counter(outlines), []
        for number, production in enumerate(self.productions):
            mark = [f"+p{number}"] if outlines and uses[outlines[number]] > 1 else []
            try:
                right = " ".join(map(self._symbol, production.rhs()))
                lines.append(f"{self._category(production.lhs(), mark)} -> {right}\n")
            except ValueError as error:
                raise ValueError(f"{error}, in `{production}`; {_REMEDY}") from None
        try:
            written = self._category(start)
        except ValueError as error:
            raise ValueError(f"{error}, in the start category; {_REMEDY}") from None
        # NLTK allows a start symbol that no rule mentions. This rule derives nothing.
        lines.append(f"idle[] -> idle[] {written}\n")
        return "".join(lines), written

    def _number(self, name: Hashable) -> int:
        return self._numbers.setdefault(name, len(self._numbers))

    def _symbol(self, symbol: Any) -> str:
        if isinstance(symbol, nltk.Nonterminal):
            return self._category(symbol)
        return f"'{self.words.setdefault(symbol, str(len(self.words)))}'"

    def _category(self, category: Any, marks: Iterable[str] = ()) -> str:
        if not isinstance(category, FeatStructNonterminal) or TYPE not in category:
            raise ValueError(f"the category {category!r} is no FeatStructNonterminal with a name")
        if isinstance(category[TYPE], (logic.Variable, *_TERMS)):
            raise ValueError(f"a category's name cannot be a variable, as {category[TYPE]!r} is")
        self._tags = {id(category): 1}
        features = [self._feature(*each) for each in category.items() if each[0] != TYPE]
        inside = ",".join(filter(None, [*features, *marks]))
        tag = "(1)" if "->(1)" in inside else ""
        return f"{tag}a{self._number(category[TYPE])}[{inside}]"

    def _feature(self, name: Any, value: Any) -> str:
        if name == SLASH:
            if isinstance(value, FeatDict):
                written = self._value(value)
                return f"*slash*{'' if written.startswith('->') else '='}{written}"
            if value is not False:
                raise ValueError(f"a slash must be a category, not {value!r}")
            return ""
        if isinstance(name, featstruct.Feature) and (
            name.default is not None
            or type(name).unify_base_values is not featstruct.Feature.unify_base_values
        ):
            raise ValueError(f"the feature {name!r} has a default or a unification of its own")
        return f"{'*type*' if name == TYPE else f'f{self._number(name)}'}={self._value(value)}"

    def _value(self, value: Any) -> str:
        if isinstance(value, logic.Variable):
            return f"?v{self._number(value.name)}"
        if isinstance(value, FeatDict) or (isinstance(value, FeatList) and value):
            return self._structure(value)
        if isinstance(value, featstruct.CustomFeatureValue):
            raise ValueError(f"the value {value!r} has a unification of its own")
        if self.is_exact and isinstance(value, logic.Expression):
            return f"<{self._formula(value, ())}>"
        if self.is_exact and type(value) in _SEQUENCES:
            form, separator = _SEQUENCES[type(value)]
            return form % separator.join(map(self._value, value))
        if isinstance(value, _TERMS) and not isinstance(value, FeatList):
            if self.is_exact:
                raise _UnwritableError
            if not _is_fixed(value):
                self._blanks += 1
                return f"?b{self._blanks}"
        return f"a{self._number(value)}"

    def _structure(self, value: Any) -> str:
        if id(value) in self._tags:
            return f"->({self._tags[id(value)]})"
        tag = self._tags[id(value)] = len(self._tags) + 1
        if isinstance(value, FeatList):
            return f"({tag})[{','.join(map(self._value, value))}]"
        features = (self._feature(*each) for each in value.items())
        return f"({tag})[{','.join(filter(None, features))}]"

    def _formula(self, formula: Any, bound: tuple[str, ...], depth: int = 0) -> str:
        def part(inner: Any, *binds: str) -> str:
            return f"({self._formula(inner, bound + binds, depth + 1)})"

        kind = type(formula)
        if depth > _DEEPEST_FORMULA:
            raise _UnwritableError
        if kind in _LEAVES:
            name = formula.variable.name
            is_variable = kind is not logic.ConstantExpression or name.startswith(("?", "@"))
            return f"{'x' if name in bound else '?v' if is_variable else 'con'}{self._number(name)}"
        if kind in _BINDERS:
            name = formula.variable.name
            return f"{_BINDERS[kind]}x{self._number(name)}.{part(formula.term, name)}"
        if kind in _CONNECTIVES:
            return f"{part(formula.first)} {_CONNECTIVES[kind]} {part(formula.second)}"
        if kind is logic.NegatedExpression:
            return f"-{part(formula.term)}"
        if kind is logic.ApplicationExpression:
            return f"{part(formula.function)}({part(formula.argument)})"
        raise _UnwritableError


def _is_fixed(value: Any) -> bool:
    """Whether it is an atom, or a tuple or set of such values."""
    if isinstance(value, tuple | frozenset):
        return all(map(_is_fixed, value))
    return not isinstance(value, logic.Variable | featstruct.SubstituteBindingsI)


def _outline(production: nltk.Production) -> tuple[Any, ...]:
    symbols = (production.lhs(), *production.rhs())
    return tuple(each.get(TYPE) if isinstance(each, FeatDict) else each for each in symbols)
