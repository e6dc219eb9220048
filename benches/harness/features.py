"""The rows for feature grammars. Each has a trial for parsewood, and may have one for NLTK."""

import math
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from . import answers, inputs
from .answers import ONE_TREE, Answer
from .inputs import write
from .measure import Trial
from .programs import DRIVERS, Entrant, Programs

GARDEN = inputs.CORPORA / "features.fcfg"
# The published counts that do not hold for NLTK's conversion of Alvey, by the sentence's number.
CORRECTIONS = {213: 375, 216: 452, 225: 360, 229: 62}
NLTK_TAKES_EVERY, NLTK_TIMEOUT_SECONDS = 16, 3600
ENTRIES, ATTACHMENTS = 50_000, 30


def ours(title: str, entrant: Entrant, lines: list[str], expected: list[Answer]) -> Trial:
    return Trial(title, write("input", lines), [entrant], expected, len(lines))


def nltk(
    programs: Programs, grammar: Path, stage: str, lines: list[str], expected: list[Answer]
) -> list[Trial]:
    """A trial that times this stage alone, or none if NLTK is absent."""
    command = (sys.executable, DRIVERS / "nltk_features.py", grammar, stage)
    entrants, sentences = [Entrant("NLTK", command, answers.counts)], write("input-nltk", lines)
    trial = Trial(stage, sentences, entrants, expected, len(lines), timeout=NLTK_TIMEOUT_SECONDS)
    return [trial] if programs.version("NLTK") else []


def alvey(programs: Programs) -> list[Trial]:
    grammar = inputs.nltk_data("grammars/large_grammars/alvey.fcfg")
    lines, expected = inputs.suite(grammar.with_name("alvey_sentences.txt"))
    for number, trees in CORRECTIONS.items():
        expected[number - 1] = answers.count(str(trees))
    title = f"`count`, Alvey, for each of {len(lines)} sentences"
    some = slice(None, None, NLTK_TAKES_EVERY)
    return [
        ours(title, programs.parsewood("count", grammar), lines, expected),
        *nltk(programs, grammar, "parsing", lines[some], expected[some]),
    ]


def entries(with_meanings: bool) -> Iterator[str]:
    """Nouns and transitive verbs for the garden's grammar, each in two forms."""
    for number in range(ENTRIES // 4):
        noun, verb = f"plant{number}", f"tend{number}"
        thing = rf", SEM=<\x.{noun}(x)>" * with_meanings
        deed = rf", SEM=<\x y.{verb}(x,y)>" * with_meanings
        yield f"N[-BARE, AGR=[NUM=sg, PER=3]{thing}] -> '{noun}'"
        yield f"N[+BARE, AGR=[NUM=pl, PER=3]{thing}] -> '{noun}s'"
        yield f"Stem[SUBCAT=trans{deed}] -> '{verb}'"
        yield f"V[SUBCAT=trans, FORM=fin, AGR=[NUM=sg, PER=3]{deed}] -> '{verb}s'"


def lexicon(with_meanings: bool, programs: Programs) -> list[Trial]:
    name = "meanings.fcfg" if with_meanings else "lexicon.fcfg"
    grammar = write(name, [*GARDEN.read_text().splitlines(), *entries(with_meanings)])
    lines, expected = ["every plant7 tend9s the plant4000s"], [ONE_TREE]
    kind = "each with a meaning" if with_meanings else "with agreement"
    title = f"Loading {ENTRIES:,} lexical entries, {kind}"
    return [
        ours(title, programs.parsewood("count", grammar), lines, expected),
        *nltk(programs, grammar, "loading", lines, expected),
    ]


def attachments(programs: Programs) -> list[Trial]:
    sentence = "she waters the moss" + " near the pond" * ATTACHMENTS
    catalan = math.comb(2 * ATTACHMENTS + 2, ATTACHMENTS + 1) // (ATTACHMENTS + 2)
    title = f"`parse -n 1`, {ATTACHMENTS} attachments: {catalan:,} trees"
    entrant = programs.parsewood("parse", GARDEN, "-n", "1")
    return [ours(title, entrant, [sentence], [answers.count(str(catalan))])]


FEATURES: dict[str, Callable[[Programs], list[Trial]]] = {
    "features-alvey": alvey,
    "features-lexicon": partial(lexicon, False),
    "features-meanings": partial(lexicon, True),
    "features-attachments": attachments,
}
