"""Inside-outside in NumPy, for a grammar whose rules are binary, lexical or from the start symbol.

Usage: python inside_outside.py span|width LEAST GRAMMAR < SENTENCES

It takes one span at a time, or all the spans of one width. For each sentence it prints a record
like that of `parsewood posteriors --format jsonl --min LEAST`. Weights are plain doubles, which
under the benchmark's grammar underflow beyond about a hundred words.
"""

import json
import math
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def read_rules(path: Path) -> Iterator[tuple[str, list[str], float]]:
    with path.open() as lines:
        for line in lines:
            parent, _, *children, weight = line.split()
            yield parent, children, float(weight[1:-1])


class Grammar:
    """The symbols with binary rules are numbered first, since only they can be over many words."""

    def __init__(self, path: Path) -> None:
        # Reading twice keeps the rules' text out of the peak memory.
        arity = {parent: len(children) for parent, children, _ in read_rules(path)}
        self.start, *symbols = arity
        self.names = sorted(symbols, key=lambda name: -arity[name])
        self.phrases, size = list(arity.values()).count(2), len(symbols)
        number = {name: index for index, name in enumerate(self.names)}
        self.roots, self.binary = np.zeros(size), np.zeros((self.phrases, size * size))
        self.lexicon: dict[str, Array] = {}
        for parent, children, weight in read_rules(path):
            first = children[0]
            if parent == self.start:
                self.roots[number[first]] = weight
            elif len(children) == 2:
                self.binary[number[parent], number[first] * size + number[children[1]]] = weight
            else:
                self.lexicon.setdefault(first[1:-1], np.zeros(size))[number[parent]] = weight


def batches(length: int, by_width: bool) -> Iterator[tuple[int, slice, slice]]:
    """A width, with the starts and the ends of some spans of it. The narrow ones come first."""
    for width in range(2, length + 1):
        spans = length - width + 1
        step = spans if by_width else 1
        for start in range(0, spans, step):
            yield width, slice(start, start + step), slice(start + width, start + width + step)


def inside_outside(
    grammar: Grammar, words: list[str], by_width: bool
) -> tuple[float, Array, Array]:
    """The total weight, the posteriors by start, width and symbol, and the binary rules' counts."""
    length, size, phrases = len(words), len(grammar.names), grammar.phrases
    # Each chart is kept by start and width, and by end and `length` less the width. So the left
    # children of a span are one slice, and its right children another in the same order.
    lefts, rights, around_lefts, around_rights = np.zeros((4, length + 1, length + 1, size))
    lefts[:-1, 1] = rights[1:, length - 1] = [grammar.lexicon[word] for word in words]
    steps = []
    for width, starts, ends in batches(length, by_width):
        left, right = (starts, slice(1, width)), (ends, slice(length - width + 1, length))
        children = (lefts[left].transpose(0, 2, 1) @ rights[right]).reshape(-1, size * size)
        made = children @ grammar.binary.T
        lefts[starts, width, :phrases] = rights[ends, length - width, :phrases] = made
        steps.append((width, starts, ends, left, right, children))

    total = float(lefts[0, length] @ grammar.roots)
    around_lefts[0, length] = grammar.roots / total
    uses = np.zeros_like(grammar.binary)
    for width, starts, ends, left, right, children in reversed(steps):
        around = (around_lefts[starts, width] + around_rights[ends, length - width])[:, :phrases]
        # For one span, broadcasting is three times as fast as the matrix product.
        uses += around.T @ children if len(around) > 1 else around.T * children
        shares = (around @ grammar.binary).reshape(-1, size, size)
        around_lefts[left] += rights[right] @ shares.transpose(0, 2, 1)
        around_rights[right] += lefts[left] @ shares
    for width in range(1, length + 1):
        around_lefts[: length + 1 - width, width] += around_rights[width:, length - width]
    return total, lefts * around_lefts, uses * grammar.binary


def record(grammar: Grammar, words: list[str], by_width: bool, least: float) -> dict[str, object]:
    total, posteriors, uses = inside_outside(grammar, words, by_width)
    names, size = grammar.names, len(grammar.names)
    constituents = [
        {"label": names[label], "start": i, "end": i + n, "posterior": posteriors[i, n, label]}
        for i, n, label in np.argwhere(posteriors >= least).tolist()
    ]
    rules = [
        {"rule": f"{names[a]} -> {names[bc // size]} {names[bc % size]}", "expected": uses[a, bc]}
        for a, bc in np.argwhere(uses >= least).tolist()
    ]
    return {"inside": math.log(total), "constituents": constituents, "rules": rules}


def main(batch: str, least: str, path: str) -> None:
    grammar = Grammar(Path(path))
    loaded = time.perf_counter()
    for line in sys.stdin:
        print(json.dumps(record(grammar, line.split(), batch == "width", float(least))))
    print(f"parsing {1000 * (time.perf_counter() - loaded):.3f} ms", file=sys.stderr)


if __name__ == "__main__":
    main(*sys.argv[1:])
