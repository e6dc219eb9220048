"""Stand-ins for NLTK's parsers: `from parsewood.nltk import ChartParser, ViterbiParser`.

They take NLTK's grammars and give NLTK's trees, and each is a subclass of NLTK's class of its name.
This is the only module that needs NLTK.
"""

try:
    import nltk as _nltk  # noqa: F401
except ModuleNotFoundError as _error:
    raise ModuleNotFoundError("parsewood.nltk needs NLTK: pip install nltk") from _error

from . import cooper_storage
from ._chart import (
    BottomUpChartParser,
    BottomUpLeftCornerChartParser,
    ChartParser,
    EarleyChartParser,
    IncrementalBottomUpChartParser,
    IncrementalBottomUpLeftCornerChartParser,
    IncrementalChartParser,
    IncrementalLeftCornerChartParser,
    IncrementalTopDownChartParser,
    LeftCornerChartParser,
    TopDownChartParser,
)
from ._descent import RecursiveDescentParser
from ._feature_translation import load_feature_translation as _load_feature_translation  # noqa: F401
from ._features import (
    FeatureBottomUpChartParser,
    FeatureBottomUpLeftCornerChartParser,
    FeatureChartParser,
    FeatureEarleyChartParser,
    FeatureIncrementalBottomUpChartParser,
    FeatureIncrementalBottomUpLeftCornerChartParser,
    FeatureIncrementalChartParser,
    FeatureIncrementalTopDownChartParser,
    FeatureTopDownChartParser,
)
from ._loading import evaluate_sents, interpret_sents, load_parser, parse_sents
from ._probabilistic import (
    BottomUpProbabilisticChartParser,
    InsideChartParser,
    LongestChartParser,
    RandomChartParser,
    UnsortedChartParser,
    ViterbiParser,
)
from ._stand_in import load_translation as _load_translation  # noqa: F401

__all__ = [
    "BottomUpChartParser",
    "BottomUpLeftCornerChartParser",
    "BottomUpProbabilisticChartParser",
    "ChartParser",
    "EarleyChartParser",
    "FeatureBottomUpChartParser",
    "FeatureBottomUpLeftCornerChartParser",
    "FeatureChartParser",
    "FeatureEarleyChartParser",
    "FeatureIncrementalBottomUpChartParser",
    "FeatureIncrementalBottomUpLeftCornerChartParser",
    "FeatureIncrementalChartParser",
    "FeatureIncrementalTopDownChartParser",
    "FeatureTopDownChartParser",
    "IncrementalBottomUpChartParser",
    "IncrementalBottomUpLeftCornerChartParser",
    "IncrementalChartParser",
    "IncrementalLeftCornerChartParser",
    "IncrementalTopDownChartParser",
    "InsideChartParser",
    "LeftCornerChartParser",
    "LongestChartParser",
    "RandomChartParser",
    "RecursiveDescentParser",
    "TopDownChartParser",
    "UnsortedChartParser",
    "ViterbiParser",
    "cooper_storage",
    "evaluate_sents",
    "interpret_sents",
    "load_parser",
    "parse_sents",
]

# Stored pickles have these names, which stay when the private modules change.
for _name in [*__all__, "_load_translation", "_load_feature_translation"]:
    if callable(globals()[_name]):
        globals()[_name].__module__, globals()[_name].__qualname__ = __name__, _name
