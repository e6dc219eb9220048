"""Categories with features, in code and as data."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ._native import read_category

Parts = Sequence[tuple[str, Any]]
"""A value as a flat list of kinds and contents, itself first. They name each other by place."""

_DEEPEST = 100
_VARIABLE = re.compile(r"\?\w+")


class Category:
    """A nonterminal with features, for a `Rule`: `Category("NP[NUM=?n]", PER=3)`.

    The first argument is in the notation of grammar files. Each keyword adds a feature, whose value
    is a `str`, `int`, `bool`, `None`, `dict`, `list`, `tuple`, `set` or `Category`. A `str` is a
    variable if it looks like `?n`, and otherwise text, which needs no quoting.
    """

    __slots__ = ("_text",)
    _text: str

    def __init__(self, written: str, /, **features: Any) -> None:
        added = [(name, _notation(value, 0)) for name, value in features.items()]
        self._text = read_category(written, added)[0]

    @classmethod
    def _of(cls, text: str) -> "Category":
        category = object.__new__(cls)
        category._text = text
        return category

    @property
    def name(self) -> str:
        """What stands before its brackets."""
        return read_category(self._text, [])[2]

    @property
    def features(self) -> dict[str, Any]:
        """As `Tree.features` gives them."""
        return features_of(self._parts())

    def _parts(self) -> Parts:
        return read_category(self._text, [])[3]

    def __eq__(self, other: object) -> bool:
        return self._text == other._text if isinstance(other, Category) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._text)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"Category({self._text!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Category, (self._text,)


def _notation(value: Any, depth: int) -> str:
    if depth > _DEEPEST:
        raise ValueError(f"a feature's value is nested more than {_DEEPEST} deep, or holds itself")
    if isinstance(value, Category):
        return read_category(str(value), [])[1]
    if isinstance(value, str):
        return value if _VARIABLE.fullmatch(value) else repr(str.__str__(value))
    if value is None or isinstance(value, bool):
        return repr(value)
    if isinstance(value, int):
        return int.__repr__(value)
    if isinstance(value, Mapping):
        if not all(isinstance(name, str) for name in value):
            raise TypeError(f"the names of features must be strings, unlike some in {value!r}")
        features = (f"{name!r}={_notation(each, depth + 1)}" for name, each in value.items())
        return f"[{', '.join(features)}]"
    if value == []:
        raise ValueError("a feature cannot be an empty list; use an empty tuple")
    for kind, form in [(list, "[%s]"), (tuple, "(%s)"), (set, "{%s}"), (frozenset, "{%s}")]:
        if isinstance(value, kind):
            items: Any = value
            return form % ", ".join(_notation(each, depth + 1) for each in items)
    raise TypeError(f"a feature cannot be a {type(value).__name__}: {value!r}")


def assemble(
    parts: Parts,
    structure: Callable[[], Any],
    sequence: Callable[[], Any],
    term: Callable[[str, Any, list[Any]], Any],
    key: Callable[[str], Any] = str,
) -> Any:
    """Makes a value without recursion. Structures and lists begin empty, since they can be shared.

    `term` makes any other kind, from its contents and the values made so far.
    """
    empty = {"structure": structure, "list": sequence}
    made: list[Any] = [empty[kind]() if kind in empty else None for kind, _ in parts]
    for place in reversed(range(len(parts))):
        kind, contents = parts[place]
        if kind == "structure":
            for name, part in contents:
                made[place][key(name)] = made[part]
        elif kind == "list":
            made[place].extend(made[part] for part in contents)
        else:
            made[place] = contents if kind == "atom" else term(kind, contents, made)
    return made[0]


def features_of(parts: Parts | None) -> dict[str, Any]:
    """A category's features as plain data, without its own name."""

    def term(kind: str, contents: Any, made: list[Any]) -> Any:
        if kind in ("tuple", "set"):
            return [made[part] for part in contents]
        return contents[0] if kind in ("concatenation", "union") else contents

    features: dict[str, Any] = assemble(parts, dict, list, term) if parts else {}
    features.pop("*type*", None)
    return features
