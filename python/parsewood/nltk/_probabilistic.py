"""NLTK's parsers for grammars with probabilities."""

import math
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import nltk
from nltk.grammar import FeatureGrammar
from nltk.parse import pchart

from .._native import Forest, Tree
from .._records import Limits, Scored
from ._acyclic import acyclic_trees, is_acyclic
from ._stand_in import TIMEOUT, StandIn, Translation, fold

_TIES_SORTED = 500
"""Rounding tells equally probable trees apart. So many of them are put in its order at a time."""


class ViterbiParser(StandIn, nltk.ViterbiParser):  # type: ignore[misc]
    """Finds the most probable tree, as `nltk.ViterbiParser` does. It prints no trace."""

    def __init__(
        self,
        grammar: nltk.PCFG,
        trace: int = 0,
        max_time: float | None = TIMEOUT,
        *,
        limits: Limits | None = None,
    ) -> None:
        super().__init__(grammar, max_time, limits)
        if not all(hasattr(production, "prob") for production in grammar.productions()):
            raise TypeError("ViterbiParser needs a grammar with probabilities, an nltk.PCFG")

    def trace(self, trace: int = 2) -> None:
        """Does nothing."""

    def parse(self, tokens: Iterable[Any]) -> Iterator[nltk.ProbabilisticTree]:
        """The best tree, if there is one. Each of its subtrees has its own probability."""
        tokens = list(tokens)
        if best := self._translation.parse(tokens).best():
            yield _convert(self._translation, best.tree, tokens)


class BottomUpProbabilisticChartParser(StandIn, pchart.BottomUpProbabilisticChartParser):  # type: ignore[misc]
    """Finds all trees, the most probable first, and makes them as they are asked for.

    It has no queue of edges, so it prints no trace, and loses no tree to `beam_size`.
    """

    def __init__(
        self,
        grammar: nltk.PCFG,
        beam_size: int = 0,
        trace: int = 0,
        *,
        limits: Limits | None = None,
    ) -> None:
        if not isinstance(grammar, nltk.PCFG):
            message = f"{type(self).__name__} needs a probabilistic grammar, an nltk.PCFG"
            if isinstance(grammar, FeatureGrammar):
                message += "; for a FeatureGrammar use FeatureChartParser"
            raise ValueError(message)
        super().__init__(grammar, TIMEOUT, limits)
        self.beam_size = beam_size

    def trace(self, trace: int = 2) -> None:
        """Does nothing."""

    def parse(self, tokens: Iterable[Any]) -> Iterator[nltk.ProbabilisticTree]:
        """The trees that `ChartParser` finds, with their probabilities and in that order."""
        tokens, translation = list(tokens), self._translation
        forest = translation.parse(tokens)
        ranked = _ranked_acyclic(translation, forest) if forest.is_infinite() else forest.k_best()
        return (
            _convert(translation, tree, tokens)
            for tied in _ties(ranked)
            for tree in sorted(tied, key=lambda tree: -_probability(translation, tree)[0])
        )


class InsideChartParser(BottomUpProbabilisticChartParser, pchart.InsideChartParser):  # type: ignore[misc]
    """Finds all trees, the most probable first."""


class LongestChartParser(BottomUpProbabilisticChartParser, pchart.LongestChartParser):  # type: ignore[misc]
    """Finds what `InsideChartParser` finds."""


class RandomChartParser(BottomUpProbabilisticChartParser, pchart.RandomChartParser):  # type: ignore[misc]
    """Finds what `InsideChartParser` finds."""


class UnsortedChartParser(BottomUpProbabilisticChartParser, pchart.UnsortedChartParser):  # type: ignore[misc]
    """Finds what `InsideChartParser` finds."""


def _ranked_acyclic(translation: Translation, forest: Forest) -> Iterator[Scored]:
    """The `acyclic_trees` of an infinite forest, best first.

    The ranking never ends, so they are also listed, one for each of its steps. Once that list is
    whole, what is left of it is sorted.
    """

    def bracket(label: str, children: list[str]) -> str:
        return f"({label} {' '.join(children)})"

    listed, given = [], set()
    for text, best in zip(
        acyclic_trees(forest, bracket, forest.words()), forest.k_best(), strict=False
    ):
        listed.append(text)
        if is_acyclic(best.tree):
            given.add(best.tree)
            yield best
    left = (tree for tree in map(Tree, listed) if tree not in given)
    scored = (Scored(tree, _probability(translation, tree)[1] * math.log(2)) for tree in left)
    yield from sorted(scored, key=lambda each: -each.log_weight)


def _ties(ranked: Iterable[Scored]) -> Iterator[list[Tree]]:
    tied: list[Tree] = []
    weight = math.nan
    for tree, log_weight in ranked:
        if len(tied) == _TIES_SORTED or not math.isclose(log_weight, weight, abs_tol=1e-12):
            yield tied
            tied, weight = [], log_weight
        tied.append(tree)
    yield tied


_Weighed = tuple[str, float, float]
"""The parser's name for a node, its probability, and the logarithm of that to base 2."""


def _weigh(translation: Translation, name: str, children: list[_Weighed]) -> _Weighed:
    names, probs, logs = zip(*children, strict=True) if children else ((),) * 3
    weight = translation.weights[(name, *names)]
    return (
        name,
        math.prod(probs, start=weight),
        sum(logs, math.log2(weight) if weight else -math.inf),
    )


def _probability(translation: Translation, tree: Tree) -> tuple[float, float]:
    return tree.fold(partial(_weigh, translation), lambda name: (name, 1.0, 0.0))[1:]


def _convert(translation: Translation, tree: Tree, tokens: list[Any]) -> nltk.ProbabilisticTree:
    def node(name: str, children: list[tuple[_Weighed, Any]]) -> tuple[_Weighed, Any]:
        _, prob, log = weighed = _weigh(translation, name, [each for each, _ in children])
        # A long sentence's probability underflows, but its logarithm stays exact.
        score = {"prob": prob} if prob >= sys.float_info.min else {"logprob": log}
        label, trees = translation.labels[name], [tree for _, tree in children]
        return weighed, nltk.ProbabilisticTree(label, trees, **score)

    leaves = [((translation.names[token], 1.0, 0.0), token) for token in tokens]
    return fold(tree, node, leaves)[1]
