"""Fills NLTK's chart for each sentence and prints whether it parses. It counts no trees.

Usage: python nltk_chart.py GRAMMAR < SENTENCES
"""

import inspect
import re
import sys
import time
from pathlib import Path

from nltk import CFG  # type: ignore[import-untyped, import-not-found, unused-ignore]
from nltk.parse import chart  # type: ignore[import-untyped, import-not-found, unused-ignore]


def parses(words: list[str]) -> bool:
    try:
        filled = parser.chart_parse(words)
    except ValueError:  # A word is not in the grammar.
        return False
    return any(True for _ in filled.select(start=0, end=len(words), lhs=start, is_complete=True))


text = Path(sys.argv[1]).read_text("latin-1")
grammar = CFG.fromstring(re.sub(r" \[[\d.]+\]$", "", text, flags=re.MULTILINE))
# Recent versions give up on a sentence after a few seconds. The benchmark has its own limit.
options = (
    {"max_time": None} if "max_time" in inspect.signature(chart.ChartParser).parameters else {}
)
parser, start = chart.LeftCornerChartParser(grammar, **options), grammar.start()
loaded = time.perf_counter()
for line in sys.stdin:
    print(parses(line.split()))
print(f"parsing {1000 * (time.perf_counter() - loaded):.3f} ms", file=sys.stderr)
