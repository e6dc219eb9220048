"""The plain values of training. The extension module fills their fields in order."""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import astuple, dataclass, field
from typing import TYPE_CHECKING, Literal

from ._native import Grammar, Parser, estimate

if TYPE_CHECKING:
    from ._native import _Sentence


@dataclass(frozen=True)
class Example:
    """A sentence to learn from. Only its trees in which nothing crosses a bracket count."""

    sentence: "_Sentence"
    brackets: Iterable[tuple[int, int]] = ()
    """Each is the position of its first word, from zero, and the one after its last."""

    def __post_init__(self) -> None:
        # Each pass reads them again.
        object.__setattr__(self, "brackets", tuple(self.brackets))
        if isinstance(self.sentence, Iterator):
            object.__setattr__(self, "sentence", list(self.sentence))


@dataclass(frozen=True)
class Likelihood:
    """How well some weights fit some sentences, and how many were left out of that. They add up."""

    log_likelihood: float = 0.0
    """The sum of `Forest.inside` over the sentences that count."""
    sentences: int = 0
    """The sentences that count."""
    words: int = 0
    unparsed: int = 0
    """The sentences that have no parse, or none that fits their brackets."""
    weightless: int = 0
    """The sentences of which every tree weighs zero."""
    refused: int = 0
    """The sentences that met an error, such as a limit."""

    @property
    def skipped(self) -> int:
        """The sentences that were left out, for whatever reason."""
        return self.unparsed + self.weightless + self.refused

    def __add__(self, other: "Likelihood") -> "Likelihood":
        if not isinstance(other, Likelihood):
            return NotImplemented
        return Likelihood(*map(operator.add, astuple(self), astuple(other)))


@dataclass(frozen=True)
class Counts:
    """How often some sentences use each rule, on average. Those of one grammar add up."""

    rules: tuple[float, ...] = field(repr=False)
    """In the order of `Grammar.rules`."""
    likelihood: Likelihood

    def estimate(self, grammar: Grammar, *, smoothing: float = 0.0) -> list[float]:
        """Each rule's share of its left side's count. One that nothing used keeps its weights."""
        return estimate(grammar, self.rules, self.likelihood.sentences, smoothing)

    def __add__(self, other: "Counts") -> "Counts":
        if not isinstance(other, Counts):
            return NotImplemented
        if len(self.rules) != len(other.rules):
            raise ValueError("these are the counts of different grammars")
        rules = tuple(map(operator.add, self.rules, other.rules))
        return Counts(rules, self.likelihood + other.likelihood)

    def __radd__(self, other: Literal[0]) -> "Counts":
        return self if other == 0 else NotImplemented


@dataclass(frozen=True)
class Iteration:
    """One step of `train`."""

    number: int
    """From 1."""
    likelihood: Likelihood
    """Of the sentences, under the weights that it began with."""
    held_out: Likelihood | None
    """Of the held-out sentences, under the weights that it made."""


@dataclass(frozen=True)
class Trained:
    """What `train` gives."""

    parser: Parser
    """With the last weights, or the best for the held-out sentences."""
    iterations: tuple[Iteration, ...] = field(repr=False)
    kept_iteration: int
    """The number of the iteration that made those weights, or zero for the start."""
    stop: str
    """`iterations`, `converged`, `held-out` or `no-sentences`."""

    @property
    def grammar(self) -> Grammar:
        """The parser's grammar."""
        return self.parser.grammar
