"""A stand-in for `nltk.sem.cooper_storage`: `from parsewood.nltk import cooper_storage`."""

import nltk
from nltk.parse.featurechart import InstantiateVarsChart
from nltk.sem.cooper_storage import CooperStore

from ._loading import load_parser

__all__ = ["CooperStore", "parse_with_bindops"]


def parse_with_bindops(
    sentence: str, grammar: str | None = None, trace: int = 0
) -> list[nltk.Tree]:
    """The trees of a sentence, with a new variable for each `@x`. The default grammar is NLTK's."""
    address = grammar or "grammars/book_grammars/storage.fcfg"
    parser = load_parser(address, trace, chart_class=InstantiateVarsChart)
    return list(parser.parse(sentence.split()))
