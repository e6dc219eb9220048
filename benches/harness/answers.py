"""What the programs print, in one form that can be compared."""

import math
from collections.abc import Callable
from typing import NamedTuple


class Answer(NamedTuple):
    accepted: bool
    # The logarithm of the number of trees or of the best weight, if the program gives it.
    logarithm: float | None = None

    def agrees_with(self, other: "Answer") -> bool:
        if self.logarithm is None or other.logarithm is None:
            return self.accepted == other.accepted
        # parsewood prints scores to six decimals.
        return abs(self.logarithm - other.logarithm) <= 1e-6


Reader = Callable[[str], list[Answer]]
NO_PARSE, ONE_TREE = Answer(False), Answer(True, 0.0)


def counts(output: str) -> list[Answer]:
    """Lines that begin with `True`, `False` or a number of trees."""
    # gearley's grammar library prints its warnings among the answers.
    lines = (line for line in output.splitlines() if not line.startswith("warning:"))
    return [count(line.partition(" ")[0]) for line in lines]


def count(text: str) -> Answer:
    if text in ("0", "0e0", "False"):
        return NO_PARSE
    # `inf` is a count that overflowed floating point.
    if text in ("True", "inf", "infinite"):
        return Answer(True)
    return Answer(True, math.log(int(text) if text.isdigit() else float(text)))


def counts_above_trees(output: str) -> list[Answer]:
    """The output of `parsewood parse -n 1`. A count without its tree is no answer."""
    lines = output.splitlines()
    pairs = zip(lines[::2], lines[1::2], strict=False)
    return [count(heading.partition(" ")[0]) for heading, tree in pairs if tree.startswith("(")]


def scores(output: str) -> list[Answer]:
    """A log weight a line."""
    return [NO_PARSE if line == "-inf" else Answer(True, float(line)) for line in output.split()]


def scores_under_headings(output: str) -> list[Answer]:
    """The output of `parsewood best`."""
    firsts = (block.split("\n")[1] for block in f"\n{output}".split("\n# ")[1:])
    return [
        NO_PARSE if line == "no parse" else Answer(True, float(line.partition("\t")[0]))
        for line in firsts
    ]


def verdicts_under_headings(output: str) -> list[Answer]:
    """Whether each sentence has a parse, from `parsewood best`, `posteriors` or `explain`."""
    firsts = (block.split("\n")[1] for block in f"\n{output}".split("\n# ")[1:])
    return [Answer(not line.lower().startswith("no parse")) for line in firsts]


def difference(answers: list[Answer], expected: list[Answer]) -> str | None:
    """The first way in which two lists of answers disagree."""
    if len(answers) != len(expected):
        return f"{len(answers)} answers against {len(expected)}"
    for number, (answer, other) in enumerate(zip(answers, expected, strict=True), 1):
        if not answer.agrees_with(other):
            return f"sentence {number}: {answer} against {other}"
    return None
