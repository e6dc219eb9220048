"""Stand-ins for NLTK's parsers: `from parsewood.nltk import ChartParser, ViterbiParser`.

They take NLTK's grammars and give NLTK's trees. This is the only module that needs NLTK.
"""

import dataclasses
import itertools
import math
import pickle
import sys
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any

try:
    import nltk
except ModuleNotFoundError as _error:
    raise ModuleNotFoundError("parsewood.nltk needs NLTK: pip install nltk") from _error

from . import _pickling
from ._acyclic import acyclic_trees
from ._native import Forest, Grammar, Parser, Tree
from ._records import Limits, Rule, Terminal

__all__ = [
    "BottomUpChartParser",
    "BottomUpLeftCornerChartParser",
    "ChartParser",
    "EarleyChartParser",
    "LeftCornerChartParser",
    "TopDownChartParser",
    "ViterbiParser",
]

_TIMEOUT = Limits().timeout


class _Translation:
    """An NLTK grammar with a parser for it.

    NLTK's symbols are any hashable objects, and its text is compared as it stands, not in NFC. So
    the parser knows each symbol by a number alone.
    """

    def __init__(self, grammar: nltk.CFG, limits: Limits) -> None:
        self.grammar = grammar
        self.names: dict[Hashable, str] = {}
        self.weights: dict[tuple[str, ...], float] = {}
        start = self._name(grammar.start())
        rules = [self._rule(production) for production in grammar.productions()]
        # NLTK allows a start symbol that no rule mentions. This rule derives nothing.
        if not grammar.productions(lhs=grammar.start()):
            rules.append(Rule(start, (start,)))
        self.labels = {
            name: symbol.symbol()
            for symbol, name in self.names.items()
            if isinstance(symbol, nltk.Nonterminal)
        }
        self.parser = Parser(Grammar.from_rules(rules, start=start), limits=limits)

    def _name(self, symbol: Hashable) -> str:
        return self.names.setdefault(symbol, str(len(self.names)))

    def _rule(self, production: nltk.Production) -> Rule:
        lhs = self._name(production.lhs())
        names = [self._name(symbol) for symbol in production.rhs()]
        rhs = tuple(
            name if isinstance(symbol, nltk.Nonterminal) else Terminal(name)
            for symbol, name in zip(production.rhs(), names, strict=True)
        )
        if not hasattr(production, "prob"):
            return Rule(lhs, rhs)
        key = (lhs, *names)
        self.weights[key] = max(production.prob(), self.weights.get(key, 0.0))
        return Rule(lhs, rhs, production.prob())

    def parse(self, tokens: list[Any]) -> Forest:
        self.grammar.check_coverage(tokens)
        return self.parser.parse([self.names.get(token, "") for token in tokens])

    @cached_property
    def _pickled(self) -> bytes:
        return pickle.dumps((self.grammar, self.parser.limits))

    def __reduce__(self) -> tuple[Any, ...]:
        # As bytes, so that a worker can recognise a grammar without unpickling it.
        return _load_translation, (_pickling.VERSION, (self._pickled,))


@_pickling.once_per_process
def _load_translation(state: tuple[Any, ...]) -> _Translation:
    return _Translation(*pickle.loads(state[0]))


class _Parser(nltk.ParserI):  # type: ignore[misc]
    def __init__(self, grammar: nltk.CFG, max_time: float | None, limits: Limits | None) -> None:
        if not isinstance(grammar, nltk.CFG):
            raise TypeError(f"expected an nltk.CFG or nltk.PCFG, not {type(grammar).__name__}")
        if limits is None or max_time != _TIMEOUT:
            limits = dataclasses.replace(limits or Limits(), timeout=max_time)
        self._translation = _Translation(grammar, limits)

    def grammar(self) -> nltk.CFG:
        """The grammar that it was given."""
        return self._translation.grammar


class ChartParser(_Parser):
    """Finds all trees, as `nltk.ChartParser` does, but makes each only when it is asked for.

    The arguments that choose and trace NLTK's strategy matter only to `chart_parse`.
    """

    def __init__(
        self,
        grammar: nltk.CFG,
        strategy: Any = nltk.parse.chart.BU_LC_STRATEGY,
        trace: int = 0,
        trace_chart_width: int = 50,
        use_agenda: bool = True,
        chart_class: Any = nltk.parse.chart.Chart,
        max_time: float | None = _TIMEOUT,
        *,
        limits: Limits | None = None,
    ) -> None:
        super().__init__(grammar, max_time, limits)
        self._chart_options = (strategy, trace, trace_chart_width, use_agenda, chart_class)

    def parse(
        self, tokens: Iterable[Any], tree_class: Callable[..., Any] = nltk.Tree
    ) -> Iterator[nltk.Tree]:
        """The sentence's trees. Of infinitely many, those that never go twice round a cycle."""
        tokens = list(tokens)
        forest, labels = self._translation.parse(tokens), self._translation.labels

        def node(name: str, children: list[Any]) -> Any:
            return tree_class(labels[name], children)

        if forest.is_infinite():
            return acyclic_trees(forest, node, tokens)
        return (_fold(tree, node, tokens) for tree in forest)

    def count(self, tokens: Iterable[Any]) -> int | float:
        """The exact number of trees, or `math.inf`, without making them. NLTK lacks this."""
        return self._translation.parse(list(tokens)).count()

    def chart_parse(self, tokens: Iterable[Any], trace: int | None = None) -> Any:
        """NLTK's chart of edges. Parsewood has none, so NLTK's own parser does this, slowly."""
        return nltk.ChartParser(self.grammar(), *self._chart_options).chart_parse(tokens, trace)


# NLTK's strategies differ in how they search, not in what they find.
BottomUpChartParser = BottomUpLeftCornerChartParser = ChartParser
EarleyChartParser = LeftCornerChartParser = TopDownChartParser = ChartParser


class ViterbiParser(_Parser):
    """Finds the most probable tree, as `nltk.ViterbiParser` does. It prints no trace."""

    def __init__(
        self,
        grammar: nltk.PCFG,
        trace: int = 0,
        max_time: float | None = _TIMEOUT,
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
            names = self._translation.names
            leaves = [(names[token], token, 1.0, 0.0) for token in tokens]
            yield _fold(best.tree, self._node, leaves)[1]

    def _node(self, name: str, children: list[Any]) -> tuple[str, Any, float, float]:
        """Each child, like the result, is a name, a tree or token, its probability and its log."""
        names, trees, probs, logs = zip(*children, strict=True) if children else ((),) * 4
        weight = self._translation.weights[(name, *names)]
        prob = math.prod(probs, start=weight)
        log = sum(logs, math.log2(weight) if weight else -math.inf)
        # A long sentence's probability underflows, but its logarithm stays exact.
        score = {"prob": prob} if prob >= sys.float_info.min else {"logprob": log}
        return (
            name,
            nltk.ProbabilisticTree(self._translation.labels[name], trees, **score),
            prob,
            log,
        )


def _fold(tree: Tree, node: Callable[[str, list[Any]], Any], leaves: list[Any]) -> Any:
    """Rebuilds a tree over these leaves, in place of the numbers that were parsed."""
    positions = itertools.count()
    return tree.fold(node, lambda _: leaves[next(positions)])
