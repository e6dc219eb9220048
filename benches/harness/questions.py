"""The rows that set parsewood's questions about a forest against one another."""

import json
import math
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from . import ROOT, answers, inputs, lattices
from .answers import Answer
from .growth import Series
from .inputs import treebank_grammar, treebank_sentences, write
from .measure import Trial, WrongAnswer
from .programs import Command, Entrant, Programs, output_of

BRACKET = "0..2"
LIST = ["S -> S W | W", "W -> A | B", "A -> 'a'", "B -> 'a'"]
WEIGHTED_LIST = ["S -> S W [0.5] | W [0.5]", "W -> 'a' [0.5] | '(' S ')' [0.5]"]
ANNOTATED = ("--rare", "1", "--parent", "--markov", "2")

BEST, INSIDE = "best", "best --inside"
POSTERIORS, EXPLAIN, TRAIN = "posteriors --min 0.5", "explain", "train --iterations 1"
SURPRISAL = "surprisal"
REQUIRE, FORBID = f"best --require {BRACKET}", f"best --forbid {BRACKET}"
COMMANDS = (BEST, INSIDE, POSTERIORS, EXPLAIN, TRAIN, SURPRISAL, REQUIRE, FORBID)
# The command that each is measured against.
YARDSTICKS = {
    **dict.fromkeys((POSTERIORS, EXPLAIN, TRAIN, SURPRISAL), INSIDE),
    **dict.fromkeys((INSIDE, REQUIRE, FORBID), BEST),
    lattices.LATTICE: lattices.TAGGED,
}


def entrant(programs: Programs, grammar: Path, command: str) -> Entrant:
    verb, *options = command.split()
    plain = programs.parsewood(verb, grammar, *options, name=command)
    if command in (BEST, INSIDE):
        return plain
    has_headings = verb in ("posteriors", "explain")
    return replace(plain, read=answers.verdicts_under_headings if has_headings else None)


def check(programs: Programs, grammar: Path, sentences: Path) -> None:
    """Holds to `best --inside` the commands whose answers are not the same as its own."""

    def records(command: str) -> list[dict[str, Any]]:
        verb, *options = command.split()
        line: Command = (programs.binary, verb, grammar, sentences, "--format", "jsonl", *options)
        return [json.loads(record) for record in output_of(*line, check=False).splitlines()]

    def scores(command: str) -> list[float]:
        return [max(record.get("logprobs") or [-math.inf]) for record in records(command)]

    # The best tree either has the bracket or lacks it.
    halves = map(max, scores(REQUIRE), scores(FORBID))
    if not all(math.isclose(*pair) for pair in zip(halves, scores(BEST), strict=True)):
        raise WrongAnswer(f"`{REQUIRE}` and `{FORBID}` do not have the best tree between them")
    total = sum(record.get("inside") or 0 for record in records(INSIDE))
    if not math.isclose(records(TRAIN)[0]["likelihood"]["log_likelihood"], total):
        raise WrongAnswer(f"the likelihood in `{TRAIN}` is not the sum of `{INSIDE}`")
    for ours, other in zip(records(SURPRISAL), records(INSIDE), strict=True):
        if not math.isclose(ours["inside_logprob"] or 0, other.get("inside") or 0):
            raise WrongAnswer(f"the weight of the end in `{SURPRISAL}` is not that of `{INSIDE}`")


def treebank(show: str, options: tuple[str, ...], programs: Programs) -> Trial:
    grammar = treebank_grammar(programs.binary, *options)
    lines = treebank_sentences(programs.binary, show)
    sentences = write("input", lines)
    check(programs, grammar, sentences)
    entrants = [entrant(programs, grammar, command) for command in COMMANDS]
    return Trial(f"{len(lines)} WSJ sentences, `{' '.join(options)}`", sentences, entrants)


def long(programs: Programs) -> Trial:
    grammar = treebank_grammar(programs.binary, *ANNOTATED)
    files = inputs.treebank_files(96, 96)
    lines = output_of(programs.binary, "treebank", *files, "--show", "words").splitlines()
    sentences = write("input", (line for line in lines if len(line.split()) == 114))
    entrants = [entrant(programs, grammar, command) for command in (INSIDE, POSTERIORS)]
    return Trial(f"A WSJ sentence of 114 words, `{' '.join(ANNOTATED)}`", sentences, entrants)


def on_list(command: str, programs: Programs, length: int) -> Trial:
    timed = entrant(programs, write("list.cfg", LIST), command)
    timed = replace(timed, name="parsewood", read=answers.verdicts_under_headings)
    return Trial(
        f"{length} words", write("input", ["a " * length]), [timed], [Answer(True)], length
    )


def session(options: tuple[str, ...], programs: Programs, length: int) -> Trial:
    """No command holds a session, so this times the example that does. It refuses each `)`."""
    output_of("cargo", "build", "--release", "--example", "word_by_word")
    built = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "examples"
    command: Command = (built / "word_by_word", write("list.pcfg", WEIGHTED_LIST), *options)
    timed = Entrant("parsewood", command, answers.counts, is_peer=False)
    sentences = write("input", [") a " * length])
    return Trial(f"{length} words", sentences, [timed], [Answer(True)], length)


COMPARISONS: dict[str, Callable[[Programs], Trial]] = {
    "questions-tags": partial(treebank, "tags", ("--tags",)),
    "questions-words": partial(treebank, "words", ("--rare", "1")),
    "questions-long": long,
    "questions-lattice": lattices.trial,
}

LISTS = {
    f"questions-{name}": Series(
        f"`{command}`",
        "words",
        (5_000, 20_000, 80_000),
        partial(on_list, command),
    )
    for name, command in (("explain", EXPLAIN), ("require", REQUIRE))
} | {
    f"questions-{name}": Series(
        f"A session{remark}",
        "words",
        (2_000, 8_000, 32_000),
        partial(session, options),
    )
    for name, remark, options in (
        ("session", "", ()),
        ("predict", " with a prediction after each word", ("--weights",)),
    )
}
