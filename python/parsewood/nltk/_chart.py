"""NLTK's chart parsers. Their strategies differ in how they search, not in what they find.

A program may put these classes in the place of NLTK's, so NLTK's are looked up only on import.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import nltk
from nltk.parse import chart, earleychart

from .._records import Limits
from ._acyclic import acyclic_trees
from ._stand_in import TIMEOUT, StandIn, fold

_PLAIN, _INCREMENTAL = chart.ChartParser, earleychart.IncrementalChartParser


class ChartParser(StandIn, chart.ChartParser):  # type: ignore[misc]
    """Finds all trees, as `nltk.ChartParser` does, but makes each only when it is asked for.

    The arguments that choose and trace NLTK's strategy matter only to `chart_parse`.
    """

    _STRATEGY = chart.BU_LC_STRATEGY

    def __init__(
        self,
        grammar: nltk.CFG,
        strategy: Any = None,
        trace: int = 0,
        trace_chart_width: int = 50,
        use_agenda: bool = True,
        chart_class: Any = None,
        max_time: float | None = TIMEOUT,
        *,
        limits: Limits | None = None,
    ) -> None:
        options = (strategy, trace, trace_chart_width, use_agenda, chart_class)
        if isinstance(self, StandIn):
            StandIn.__init__(self, grammar, max_time, limits)
            self._chart_options = options
        else:
            # NLTK's own subclasses call their base by its name, which may now be this class.
            _initialise(self, grammar, max_time, *options)

    def parse(
        self, tokens: Iterable[Any], tree_class: Callable[..., Any] = nltk.Tree
    ) -> Iterator[nltk.Tree]:
        """The sentence's trees. Of infinitely many, those that never go twice round a cycle."""
        tokens = list(tokens)
        forest, node = self._translation.parse(tokens), self._translation.builder(tree_class)
        if forest.is_infinite():
            return acyclic_trees(forest, node, tokens)
        return (fold(tree, node, tokens) for tree in forest)

    def count(self, tokens: Iterable[Any]) -> int | float:
        """The exact number of trees, or `math.inf`, without making them. NLTK lacks this."""
        return self._translation.parse(list(tokens)).count()

    def chart_parse(self, tokens: Iterable[Any], trace: int | None = None) -> Any:
        """NLTK's chart of edges. Parsewood has none, so NLTK's own parser does this, slowly."""
        strategy, options = self._chart_options[0], self._chart_options[1:]
        parser = object.__new__(_INCREMENTAL if isinstance(self, _INCREMENTAL) else _PLAIN)
        strategy = self._own_strategy() if strategy is None else strategy
        max_time = self._translation.parser.limits.timeout
        _initialise(parser, self.grammar(), max_time, strategy, *options)
        return parser.chart_parse(tokens, trace)

    def _own_strategy(self) -> Any:
        """`None` is the default of NLTK's base class, for where left corners would miss parses."""
        filtered = [chart.LC_STRATEGY, earleychart.LC_INCREMENTAL_STRATEGY]
        is_sound = self._STRATEGY not in filtered or self.grammar().is_nonempty()
        return self._STRATEGY if is_sound else None


def _initialise(
    parser: Any,
    grammar: nltk.CFG,
    max_time: float | None,
    strategy: Any,
    trace: int,
    trace_chart_width: int,
    use_agenda: bool,
    chart_class: Any,
) -> None:
    """Sets up one of NLTK's own parsers. An option that is `None` has NLTK's default."""
    options = {"strategy": strategy, "chart_class": chart_class}
    options = {name: value for name, value in options.items() if value is not None}
    options |= {"trace": trace, "trace_chart_width": trace_chart_width}
    if isinstance(parser, _INCREMENTAL):
        _INCREMENTAL.__init__(parser, grammar, **options)
    else:
        _PLAIN.__init__(parser, grammar, use_agenda=use_agenda, **options)
    # Not as an argument, which older releases of NLTK refuse.
    parser._max_time = max_time


class TopDownChartParser(ChartParser, chart.TopDownChartParser):  # type: ignore[misc]
    """A `ChartParser` whose `chart_parse` works top-down."""

    _STRATEGY = chart.TD_STRATEGY


class BottomUpChartParser(ChartParser, chart.BottomUpChartParser):  # type: ignore[misc]
    """A `ChartParser` whose `chart_parse` works bottom-up."""

    _STRATEGY = chart.BU_STRATEGY


class BottomUpLeftCornerChartParser(ChartParser, chart.BottomUpLeftCornerChartParser):  # type: ignore[misc]
    """A `ChartParser` whose `chart_parse` works bottom-up from left corners, as by default."""


class LeftCornerChartParser(ChartParser, chart.LeftCornerChartParser):  # type: ignore[misc]
    """A `ChartParser` whose `chart_parse` filters by left corners, if no rule is empty."""

    _STRATEGY = chart.LC_STRATEGY


class IncrementalChartParser(ChartParser, earleychart.IncrementalChartParser):  # type: ignore[misc]
    """A `ChartParser` whose `chart_parse` finishes with each word before the next."""

    _STRATEGY = earleychart.BU_LC_INCREMENTAL_STRATEGY

    def __init__(
        self,
        grammar: nltk.CFG,
        strategy: Any = None,
        trace: int = 0,
        trace_chart_width: int = 50,
        chart_class: Any = None,
        max_time: float | None = TIMEOUT,
        *,
        limits: Limits | None = None,
    ) -> None:
        options = (strategy, trace, trace_chart_width, True, chart_class)
        ChartParser.__init__(self, grammar, *options, max_time, limits=limits)


class EarleyChartParser(IncrementalChartParser, earleychart.EarleyChartParser):  # type: ignore[misc]
    """An `IncrementalChartParser` with Earley's strategy, and the arguments of `ChartParser`."""

    _STRATEGY = earleychart.EARLEY_STRATEGY

    __init__ = ChartParser.__init__


class IncrementalTopDownChartParser(
    IncrementalChartParser,
    earleychart.IncrementalTopDownChartParser,  # type: ignore[misc]
):
    """The incremental form of `TopDownChartParser`."""

    _STRATEGY = earleychart.TD_INCREMENTAL_STRATEGY


class IncrementalBottomUpChartParser(
    IncrementalChartParser,
    earleychart.IncrementalBottomUpChartParser,  # type: ignore[misc]
):
    """The incremental form of `BottomUpChartParser`."""

    _STRATEGY = earleychart.BU_INCREMENTAL_STRATEGY


class IncrementalBottomUpLeftCornerChartParser(
    IncrementalChartParser,
    earleychart.IncrementalBottomUpLeftCornerChartParser,  # type: ignore[misc]
):
    """The incremental form of `BottomUpLeftCornerChartParser`."""


class IncrementalLeftCornerChartParser(
    IncrementalChartParser,
    earleychart.IncrementalLeftCornerChartParser,  # type: ignore[misc]
):
    """The incremental form of `LeftCornerChartParser`."""

    _STRATEGY = earleychart.LC_INCREMENTAL_STRATEGY
