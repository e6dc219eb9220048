"""What the programs print, in one form that can be compared."""

import json
import math
from collections.abc import Callable
from typing import NamedTuple


class Answer(NamedTuple):
    accepted: bool
    # The logarithm of the number of trees or of the best weight, if the program gives it.
    logarithm: float | None = None
    # What the number is of, where a sentence has several.
    subject: str = ""

    def agrees_with(self, other: "Answer") -> bool:
        if self.subject != other.subject:
            return False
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


def posteriors(output: str) -> list[Answer]:
    """From `posteriors --format jsonl`: the total, the posteriors and the binary rules' counts."""
    found = []
    for record in map(json.loads, output.splitlines()):
        spans = {"{label}:{start}..{end}".format(**it): it for it in record["constituents"]}
        # The peer's start symbol is only a distribution over the others.
        numbers = {span: it["posterior"] for span, it in spans.items() if it["label"] != "Top"}
        binary = (it for it in record["rules"] if len(it["rule"].split()) == 4)
        numbers |= {it["rule"]: it["expected"] for it in binary}
        found.append(Answer(True, record["inside"]))
        found += (Answer(True, math.log(numbers[name]), name) for name in sorted(numbers))
    return found


def difference(answers: list[Answer], expected: list[Answer]) -> str | None:
    """The first way in which two lists of answers disagree."""
    if len(answers) != len(expected):
        return f"{len(answers)} answers against {len(expected)}"
    for number, (answer, other) in enumerate(zip(answers, expected, strict=True), 1):
        if not answer.agrees_with(other):
            return f"answer {number}: {answer} against {other}"
    return None
