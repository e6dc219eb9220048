"""Times the installed Python package against NLTK, in one run and on one thread.

    NLTK_DATA=... python benches/against_nltk.py

Loading the grammar and making the parser are left out on both sides. Parsewood's automaton is built
while it parses, so that is timed: a *cold* figure is a new parser's, and the targets are for it.
The exit code is 1 if an answer differs or a target is missed.
"""

import argparse
import math
import platform
import statistics
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import nltk

import parsewood
import parsewood.nltk

CHART_PARSERS = [
    nltk.LeftCornerChartParser,
    nltk.IncrementalLeftCornerChartParser,
    nltk.BottomUpLeftCornerChartParser,
    nltk.IncrementalBottomUpLeftCornerChartParser,
    nltk.BottomUpChartParser,
    nltk.TopDownChartParser,
    nltk.EarleyChartParser,
]
REPEATS = 9


def timed(work: Callable[[Any], Any], sentences: list[list[str]]) -> tuple[float, list[Any]]:
    """CPU seconds, which other programs disturb least, and the answers."""
    start = time.process_time()
    answers = [work(words) for words in sentences]
    return time.process_time() - start, answers


def cold_and_warm(
    new_parser: Callable[[], Callable[[Any], Any]], sentences: list[list[str]]
) -> tuple[float, float, list[Any]]:
    """The median times of a first and a second pass, and the answers."""
    cold, warm = [], []
    for _ in range(REPEATS):
        parse = new_parser()
        seconds, answers = timed(parse, sentences)
        cold.append(seconds)
        warm.append(timed(parse, sentences)[0])
    return statistics.median(cold), statistics.median(warm), answers


def report(rival: str, theirs: float, cold: float, warm: float, target: int) -> bool:
    print(f"  nltk.{rival:<34}{theirs:10.4f} s")
    print(
        f"  {'parsewood, cold':<39}{cold:10.4f} s {theirs / cold:9,.0f} times (target {target:,})"
    )
    print(f"  {'parsewood, warm':<39}{warm:10.4f} s {theirs / warm:9,.0f} times")
    return theirs / cold >= target


def atis() -> bool:
    folder = Path(nltk.data.find("grammars/large_grammars"))
    text = (folder / "atis.cfg").read_text("latin-1")
    lines = (folder / "atis_sentences.txt").read_text("latin-1").splitlines()
    cases = [line.split(":", 1) for line in lines if line[:1].isdigit()]
    sentences = [words.split() for _, words in cases]
    print(f"ATIS, {len(sentences)} sentences: NLTK builds charts, parsewood counts the trees")

    def new_parser() -> Callable[[Any], Any]:
        parser = parsewood.Parser(parsewood.Grammar(text))
        return lambda words: parser.parse(words).count()

    cold, warm, counts = cold_and_warm(new_parser, sentences)
    if counts != [int(count) for count, _ in cases]:
        sys.exit("the counts are not the published ones")

    grammar, known = nltk.CFG.fromstring(text), set(parsewood.Grammar(text).terminals())
    # NLTK refuses the others at once.
    covered = [words for words in sentences if known.issuperset(words)]

    def charts(kind: Any, sentences: list[list[str]]) -> float:
        parser = kind(grammar, max_time=None)
        return timed(lambda words: parser.chart_parse(words).num_edges(), sentences)[0]

    # A sample finds the two that can be fastest, and spares minutes on the rest.
    finalists = sorted(CHART_PARSERS, key=lambda kind: charts(kind, covered[::20]))[:2]
    theirs, rival = min((charts(kind, covered), kind.__name__) for kind in finalists)
    return report(rival, theirs, cold, warm, target=200)


def command(*arguments: Any) -> str:
    line = [sys.executable, "-m", "parsewood", *map(str, arguments)]
    return subprocess.check_output(line, encoding="utf-8")


def to_nltk(grammar: parsewood.Grammar) -> nltk.PCFG:
    def symbol(each: str | parsewood.Terminal) -> Any:
        return each.word if isinstance(each, parsewood.Terminal) else nltk.Nonterminal(each)

    rules = [
        nltk.ProbabilisticProduction(symbol(lhs), list(map(symbol, rhs)), prob=weight)
        for lhs, rhs, weight, _ in grammar.rules()
    ]
    return nltk.PCFG(symbol(grammar.start), rules)


def treebank(max_words: int) -> bool:
    files = sorted(Path(nltk.data.find("corpora/treebank/combined")).glob("wsj_*.mrg"))
    train = [file for file in files if file.stem < "wsj_0180"]
    grammar = to_nltk(parsewood.Grammar(command("induce", "--tags", *train)))
    test = command("treebank", "--show", "tags", "--max-words", max_words, *files[len(train) :])
    sentences = [line.split() for line in test.splitlines()]
    print(
        f"Treebank, {len(grammar.productions())} rules, {len(sentences)} unseen sentences of "
        f"at most {max_words} tags: the best tree, as a ProbabilisticTree"
    )
    cold, warm, ours = cold_and_warm(
        lambda: parsewood.nltk.ViterbiParser(grammar).parse_one, sentences
    )
    theirs, expected = timed(nltk.ViterbiParser(grammar, max_time=None).parse_one, sentences)
    for pair in zip(ours, expected, strict=True):
        if not math.isclose(*(tree.prob() if tree else 0 for tree in pair), rel_tol=1e-9):
            sys.exit(f"the best probabilities differ: {pair}")
    return report("ViterbiParser", theirs, cold, warm, target=1000)


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    options.add_argument("--max-words", type=int, default=12, help="of a treebank sentence")
    max_words = options.parse_args().max_words
    warnings.simplefilter("ignore", parsewood.GrammarWarning)
    print(f"parsewood {parsewood.__version__}, NLTK {nltk.__version__}", end=", ")
    print(f"Python {platform.python_version()}")
    met = [atis(), treebank(max_words)]
    sys.exit(0 if all(met) else "a target was missed")


if __name__ == "__main__":
    main()
