"""Plain values. The extension module fills their fields in order."""

import math
import operator
from dataclasses import dataclass, field, fields
from typing import NamedTuple

from ._native import Node, Tree, default_limits

_DEFAULT = default_limits()


@dataclass(frozen=True, kw_only=True)
class Limits:
    """How much work one input may cause. Past a limit, that input raises `LimitError`."""

    timeout: float | None = _DEFAULT["timeout"]
    """Seconds for one parse, one question to a forest, or one step of an iterator."""
    max_memory: int = _DEFAULT["max_memory"]
    """Bytes of working memory for one sentence."""
    max_states: int = _DEFAULT["max_states"]
    """Automaton states that one sentence may need."""
    max_tree_nodes: int = _DEFAULT["max_tree_nodes"]
    """Nodes in a tree taken from a forest."""
    max_tree_depth: int = _DEFAULT["max_tree_depth"]
    """Levels in a tree that is drawn."""
    max_count_digits: int = _DEFAULT["max_count_digits"]
    """Decimal digits in a count of trees."""
    max_grammar_size: int = _DEFAULT["max_grammar_size"]
    """Bytes in a grammar's text."""
    max_rule_length: int = _DEFAULT["max_rule_length"]
    """Symbols on the right side of a rule."""
    max_line_length: int = _DEFAULT["max_line_length"]
    """Bytes in a generated sentence."""

    def __post_init__(self) -> None:
        for name in (each.name for each in fields(self)):
            value = getattr(self, name)
            if value == math.inf or (name == "timeout" and value is None):
                continue
            try:
                is_valid = (value if name == "timeout" else operator.index(value)) >= 0
            except TypeError:
                kind = "a number of seconds or None" if name == "timeout" else "an int"
                raise TypeError(f"{name} must be {kind}, not {value!r}") from None
            if not is_valid:
                raise ValueError(f"{name} must be zero or more, not {value!r}")


@dataclass(frozen=True, slots=True)
class Terminal:
    """A word on the right side of a `Rule`, where a plain `str` is a nonterminal."""

    word: str

    def __repr__(self) -> str:
        return f"Terminal({self.word!r})"


class Rule(NamedTuple):
    """One alternative of a nonterminal."""

    lhs: str
    rhs: tuple[str | Terminal, ...]
    weight: float | None = None
    """As written, not its logarithm. It is `None` in a grammar without weights."""
    line: int | None = None
    """Where it was first written, from 1."""

    def __str__(self) -> str:
        rhs = (repr(each.word) if isinstance(each, Terminal) else each for each in self.rhs)
        return f"{self.lhs} -> {' '.join(rhs) or 'ε'}"


class Scored(NamedTuple):
    """A tree, and the natural logarithm of the product of its rules' and tags' weights."""

    tree: Tree
    log_weight: float


class Alternative(NamedTuple):
    """One way to make a `Node`."""

    rule: Rule | None
    """`None` where the node is a word, or a word's tag."""
    children: tuple[Node, ...]


@dataclass(frozen=True)
class Diagnostic:
    """One error, warning or lint. Its `str` has the place, the message and the help."""

    kind: str
    """A fixed name, such as `syntax`, `undefined` or `weight-sum`."""
    message: str
    help: str | None
    line: int | None
    column: int | None
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Failure:
    """Why a sentence has no parse. Its `str` says so in one line, with hints."""

    position: int
    """How far parsing got: the most words that are the beginning of some sentence."""
    word: str | None
    """The word at that position, or `None` if the sentence ended too soon."""
    expected: tuple[str, ...]
    """The terminals that could have come there, sorted."""
    could_end: bool
    """Whether the sentence could have ended there."""
    unknown: tuple[str, ...]
    """The words that the grammar lacks, wherever they stand."""
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text


class Split(NamedTuple):
    """One way in which a rule divides the words of a `Place` among its children."""

    spans: tuple[tuple[int, int], ...]
    trees: int | None
    share: float


class Choice(NamedTuple):
    """A rule that makes a `Place`, or `None` for a word's tag, with the commonest of its splits."""

    rule: Rule | None
    trees: int | None
    share: float
    """Of the place."""
    splits: tuple[Split, ...]


class Place(NamedTuple):
    """A node that can be made in more than one way."""

    label: str
    span: tuple[int, int]
    trees: int | None
    """How many trees have it, or `None` in an infinite forest."""
    share: float
    """Of all trees, or in an infinite forest of their weight."""
    choices: tuple[Choice, ...]


@dataclass(frozen=True, repr=False)
class Explanation:
    """Where a sentence is ambiguous, or why it has no parse. It shows itself as a report."""

    count: int | float
    place_count: int
    places: tuple[Place, ...]
    """The places that matter most, in that order."""
    failure: Failure | None
    _text: str

    def __repr__(self) -> str:
        return self._text


class Marginal(NamedTuple):
    """The weights of one symbol over one span."""

    label: str
    span: tuple[int, int]
    is_terminal: bool
    posterior: float | None
    """The probability that a tree has it. It is `None` over no words."""
    expected: float
    """How often a tree has it, on average. Round a cycle this can exceed 1."""
    log_inside: float
    log_outside: float


class Marginals(NamedTuple):
    """How a forest's weight is shared out."""

    constituents: tuple[Marginal, ...]
    """Every node of a complete parse: by start, and then the longest first."""
    rules: dict[Rule, float]
    """Each rule's expected number of uses."""
