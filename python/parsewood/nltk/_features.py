"""NLTK's chart parsers for feature grammars."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import nltk
from nltk.grammar import FeatureGrammar
from nltk.parse import earleychart, featurechart

from ._chart import ChartParser
from ._feature_translation import FeatureTranslation


class FeatureChartParser(ChartParser, featurechart.FeatureChartParser):  # type: ignore[misc]
    """Finds the distinct trees of `nltk.FeatureChartParser`, and makes each when it is asked for.

    It takes the other arguments of `ChartParser` by name. With `chart_class=InstantiateVarsChart`,
    each `@x` becomes a new variable of logic.
    """

    _TRANSLATION = FeatureTranslation
    _STRATEGY = featurechart.BU_LC_FEATURE_STRATEGY
    _translation: FeatureTranslation

    def __init__(
        self,
        grammar: FeatureGrammar,
        strategy: Any = None,
        trace_chart_width: int = 20,
        chart_class: Any = featurechart.FeatureChart,
        **parser_args: Any,
    ) -> None:
        options = {"trace_chart_width": trace_chart_width, "chart_class": chart_class}
        ChartParser.__init__(self, grammar, strategy, **options, **parser_args)

    def parse(
        self, tokens: Iterable[Any], tree_class: Callable[..., Any] = nltk.Tree
    ) -> Iterator[nltk.Tree]:
        """The sentence's trees. Of infinitely many, those that never go twice round a cycle."""
        tokens, translation, chart_class = list(tokens), self._translation, self._chart_options[-1]
        return translation.trees(translation.parse(tokens), tokens, chart_class, tree_class)

    def count(self, tokens: Iterable[Any]) -> int | float:
        """The number of trees, or `math.inf`. NLTK lacks this.

        It makes none, unless the grammar has values that only NLTK knows, such as DRT's boxes.
        """
        tokens = list(tokens)
        forest = self._translation.parse(tokens)
        if self._translation.is_exact or forest.is_infinite():
            return forest.count()
        return sum(1 for _ in self.parse(tokens))


class FeatureTopDownChartParser(FeatureChartParser, featurechart.FeatureTopDownChartParser):  # type: ignore[misc]
    """A `FeatureChartParser` whose `chart_parse` works top-down."""

    _STRATEGY = featurechart.TD_FEATURE_STRATEGY


class FeatureBottomUpChartParser(FeatureChartParser, featurechart.FeatureBottomUpChartParser):  # type: ignore[misc]
    """A `FeatureChartParser` whose `chart_parse` works bottom-up."""

    _STRATEGY = featurechart.BU_FEATURE_STRATEGY


class FeatureBottomUpLeftCornerChartParser(
    FeatureChartParser,
    featurechart.FeatureBottomUpLeftCornerChartParser,  # type: ignore[misc]
):
    """A `FeatureChartParser` whose `chart_parse` works from left corners, as by default."""


class FeatureIncrementalChartParser(FeatureChartParser, earleychart.FeatureIncrementalChartParser):  # type: ignore[misc]
    """A `FeatureChartParser` whose `chart_parse` finishes with each word before the next."""

    _STRATEGY = earleychart.BU_LC_INCREMENTAL_FEATURE_STRATEGY

    def __init__(
        self,
        grammar: FeatureGrammar,
        strategy: Any = None,
        trace_chart_width: int = 20,
        chart_class: Any = earleychart.FeatureIncrementalChart,
        **parser_args: Any,
    ) -> None:
        options = (strategy, trace_chart_width, chart_class)
        FeatureChartParser.__init__(self, grammar, *options, **parser_args)


class FeatureEarleyChartParser(FeatureIncrementalChartParser, earleychart.FeatureEarleyChartParser):  # type: ignore[misc]
    """A `FeatureIncrementalChartParser` with Earley's strategy."""

    _STRATEGY = earleychart.EARLEY_FEATURE_STRATEGY


class FeatureIncrementalTopDownChartParser(
    FeatureIncrementalChartParser,
    earleychart.FeatureIncrementalTopDownChartParser,  # type: ignore[misc]
):
    """The incremental form of `FeatureTopDownChartParser`."""

    _STRATEGY = earleychart.TD_INCREMENTAL_FEATURE_STRATEGY


class FeatureIncrementalBottomUpChartParser(
    FeatureIncrementalChartParser,
    earleychart.FeatureIncrementalBottomUpChartParser,  # type: ignore[misc]
):
    """The incremental form of `FeatureBottomUpChartParser`."""

    _STRATEGY = earleychart.BU_INCREMENTAL_FEATURE_STRATEGY


class FeatureIncrementalBottomUpLeftCornerChartParser(
    FeatureIncrementalChartParser,
    earleychart.FeatureIncrementalBottomUpLeftCornerChartParser,  # type: ignore[misc]
):
    """The incremental form of `FeatureBottomUpLeftCornerChartParser`."""
