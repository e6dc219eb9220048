"""Exact and fast GLR parsing for ambiguous natural-language grammars.

>>> import parsewood
>>> grammar = parsewood.Grammar("S -> S 'and' S | 'fish'")
>>> parsewood.Parser(grammar).parse("fish and fish and fish").count()
2

`parsewood.nltk` has stand-ins for NLTK's parsers.
"""

from . import _native
from ._errors import (
    ArgumentError,
    CycleError,
    GrammarError,
    GrammarWarning,
    LimitError,
    ParsewoodError,
    TimeLimitError,
)
from ._native import Forest, Grammar, Node, Parser, Session, Tree, tagged
from ._records import (
    Alternative,
    Choice,
    Diagnostic,
    Explanation,
    Failure,
    Limits,
    Marginal,
    Marginals,
    Place,
    Rule,
    Scored,
    Split,
    Terminal,
)

__version__: str = _native.VERSION

__all__ = [
    "Alternative",
    "ArgumentError",
    "Choice",
    "CycleError",
    "Diagnostic",
    "Explanation",
    "Failure",
    "Forest",
    "Grammar",
    "GrammarError",
    "GrammarWarning",
    "LimitError",
    "Limits",
    "Marginal",
    "Marginals",
    "Node",
    "Parser",
    "ParsewoodError",
    "Place",
    "Rule",
    "Scored",
    "Session",
    "Split",
    "Terminal",
    "TimeLimitError",
    "Tree",
    "tagged",
]

# Tracebacks and pickles then use the public names, which stay when the private modules change.
for _name in __all__:
    globals()[_name].__module__ = __name__
