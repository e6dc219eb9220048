"""Exact and fast GLR parsing for ambiguous natural-language grammars.

>>> import parsewood
>>> grammar = parsewood.Grammar("S -> S 'and' S | 'fish'")
>>> parsewood.Parser(grammar).parse("fish and fish and fish").count()
2

`parsewood.nltk` has stand-ins for NLTK's parsers.
"""

from . import _native
from ._categories import Category
from ._counts import Counts, Example, Iteration, Likelihood, Trained
from ._errors import (
    ArgumentError,
    CycleError,
    GrammarError,
    GrammarWarning,
    LatticeError,
    LatticeWarning,
    LimitError,
    ParsewoodError,
    TimeLimitError,
    TrainingWarning,
    TreebankError,
    TreebankWarning,
)
from ._input import Arc, RawText, raw, unspaced
from ._models import Step, Subcategory
from ._native import (
    Forest,
    Grammar,
    Lattice,
    Mark,
    Model,
    Node,
    Parser,
    Session,
    Surprisals,
    Tree,
    Treebank,
    bracketed,
    evaluate,
    tagged,
)
from ._records import (
    Alternative,
    Choice,
    Clash,
    Diagnostic,
    Difference,
    Explanation,
    Failure,
    Limits,
    Marginal,
    Marginals,
    Mismatch,
    Place,
    Prediction,
    Scored,
    Slot,
    Split,
)
from ._rules import Group, Pattern, Rule, Tag, Terminal
from ._scores import Evaluation, Score, SentenceScore
from ._training import train

__version__: str = _native.VERSION

__all__ = [
    "Alternative",
    "Arc",
    "ArgumentError",
    "Category",
    "Choice",
    "Clash",
    "Counts",
    "CycleError",
    "Diagnostic",
    "Difference",
    "Evaluation",
    "Example",
    "Explanation",
    "Failure",
    "Forest",
    "Grammar",
    "GrammarError",
    "GrammarWarning",
    "Group",
    "Iteration",
    "Lattice",
    "LatticeError",
    "LatticeWarning",
    "Likelihood",
    "LimitError",
    "Limits",
    "Marginal",
    "Marginals",
    "Mark",
    "Mismatch",
    "Model",
    "Node",
    "Parser",
    "ParsewoodError",
    "Pattern",
    "Place",
    "Prediction",
    "RawText",
    "Rule",
    "Score",
    "Scored",
    "SentenceScore",
    "Session",
    "Slot",
    "Split",
    "Step",
    "Subcategory",
    "Surprisals",
    "Tag",
    "Terminal",
    "TimeLimitError",
    "Trained",
    "TrainingWarning",
    "Tree",
    "Treebank",
    "TreebankError",
    "TreebankWarning",
    "bracketed",
    "evaluate",
    "raw",
    "tagged",
    "train",
    "unspaced",
]

# Tracebacks and pickles then use the public names, which stay when the private modules change.
for _name in __all__:
    globals()[_name].__module__ = __name__
