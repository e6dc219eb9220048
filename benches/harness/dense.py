"""The row for a grammar with every binary rule, of the kind that grammar induction starts from."""

import random
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from . import answers
from .inputs import write
from .measure import Clock, Trial
from .programs import LEAST_POSTERIOR, NUMPY, Programs

PHRASES = [f"P{number}" for number in range(30)]
TAGS = [f"T{number}" for number in range(60)]
WORDS = [f"w{number}" for number in range(200)]


@cache
def grammar() -> Path:
    chance = random.Random(1)

    def rules(parent: str, bodies: list[str]) -> Iterator[str]:
        # Exponential draws, once normalised, make every distribution equally likely.
        draws = [chance.expovariate(1) for _ in bodies]
        total = sum(draws)
        for body, draw in zip(bodies, draws, strict=True):
            yield f"{parent} -> {body} [{draw / total}]"

    pairs = [f"{left} {right}" for left in PHRASES + TAGS for right in PHRASES + TAGS]
    quoted = [f"'{word}'" for word in WORDS]
    bodies = {"Top": PHRASES} | dict.fromkeys(PHRASES, pairs) | dict.fromkeys(TAGS, quoted)
    return write(
        "dense.pcfg", (rule for symbol in bodies for rule in rules(symbol, bodies[symbol]))
    )


def trial(programs: Programs, length: int) -> Trial:
    options = ("--min", LEAST_POSTERIOR, "--format", "jsonl", "--stats")
    ours = replace(programs.parsewood("posteriors", grammar(), *options), read=answers.posteriors)
    sentences = write("input", [" ".join(random.Random(2).choices(WORDS, k=length))])
    entrants = [ours, *programs.peers(grammar(), *NUMPY)]
    return Trial(f"{length} words", sentences, entrants, size=length, clock=Clock.PARSING)
