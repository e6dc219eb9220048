"""Prints each sentence's number of distinct trees under a feature grammar, by NLTK.

Usage: python nltk_features.py GRAMMAR loading|parsing < SENTENCES

It reports the processor time of one stage: reading the grammar's text, or filling the charts.
Taking the trees out is never timed.
"""

import gc
import inspect
import sys
import time
from pathlib import Path

import nltk  # type: ignore[import-untyped, import-not-found, unused-ignore]

# Collecting would walk the whole grammar again and again. It is done between sentences instead.
gc.disable()
text = Path(sys.argv[1]).read_text("latin-1")
began = time.process_time()
grammar = nltk.grammar.FeatureGrammar.fromstring(text)
seconds = {"loading": time.process_time() - began, "parsing": 0.0}

# Recent versions give up on a sentence after a few seconds. The benchmark has its own limit.
options = {"max_time": None} if "max_time" in inspect.signature(nltk.ChartParser).parameters else {}
parser = nltk.FeatureChartParser(grammar, **options)
for line in sys.stdin:
    gc.collect()
    began = time.process_time()
    chart = parser.chart_parse(line.split())
    seconds["parsing"] += time.process_time() - began
    print(len({tree.freeze() for tree in chart.parses(grammar.start())}))
print(f"processor {1000 * seconds[sys.argv[2]]:.3f} ms", file=sys.stderr)
