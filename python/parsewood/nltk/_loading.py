"""NLTK's functions that make a parser of their own."""

from collections.abc import Iterable
from typing import Any

import nltk
from nltk.grammar import FeatureGrammar
from nltk.parse.util import load_parser as _load_parser
from nltk.sem.util import root_semrep

from ._chart import ChartParser
from ._features import FeatureChartParser
from ._probabilistic import InsideChartParser
from ._stand_in import StandIn


def load_parser(
    grammar_url: str,
    trace: int = 0,
    parser: Any = None,
    chart_class: Any = None,
    beam_size: int = 0,
    **load_args: Any,
) -> Any:
    """Loads a grammar as `nltk.load_parser` does, and gives a stand-in for the parser it would.

    If `parser` is one of NLTK's classes, it is replaced by its stand-in, where there is one.
    """

    def make(grammar: nltk.CFG, **options: Any) -> Any:
        if parser is not None:
            return _stand_in_for(parser)(grammar, **options)
        if isinstance(grammar, FeatureGrammar):
            return FeatureChartParser(grammar, **options)
        kind = InsideChartParser if isinstance(grammar, nltk.PCFG) else ChartParser
        return kind(grammar, **options)

    return _load_parser(grammar_url, trace, make, chart_class, beam_size, **load_args)


def _stand_in_for(parser: Any) -> Any:
    subclasses: list[type] = parser.__subclasses__() if isinstance(parser, type) else []
    ours = (each for each in subclasses if each.__module__ == __package__)
    return next(
        (each for each in ours if issubclass(each, StandIn) and each.__name__ == parser.__name__),
        parser,
    )


def parse_sents(
    inputs: Iterable[str], grammar: FeatureGrammar | str, trace: int = 0
) -> list[list[nltk.Tree]]:
    """The trees of each sentence, under a feature grammar or the one at an address."""
    is_loaded = isinstance(grammar, FeatureGrammar)
    parser = FeatureChartParser(grammar) if is_loaded else load_parser(grammar, trace)
    return [list(parser.parse(sentence.split())) for sentence in inputs]


def interpret_sents(
    inputs: Iterable[str], grammar: FeatureGrammar | str, semkey: str = "SEM", trace: int = 0
) -> list[list[tuple[nltk.Tree, Any]]]:
    """For each sentence, its trees, each with the meaning at its root."""
    parses = parse_sents(inputs, grammar, trace)
    return [[(tree, root_semrep(tree, semkey)) for tree in trees] for trees in parses]


def evaluate_sents(
    inputs: Iterable[str],
    grammar: FeatureGrammar | str,
    model: Any,
    assignment: Any,
    trace: int = 0,
) -> list[list[tuple[nltk.Tree, Any, Any]]]:
    """The same, and each meaning's value in a model."""

    def value(meaning: Any) -> Any:
        return model.evaluate(str(meaning), assignment, trace=trace)

    readings = interpret_sents(inputs, grammar)
    return [[(tree, meaning, value(meaning)) for tree, meaning in each] for each in readings]
