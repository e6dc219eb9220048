"""Trains a grammar on Dask, and prints it.

python dask_train.py GRAMMAR CORPUS ITERATIONS [SCHEDULER]

Without a scheduler's address it starts a cluster of processes on this machine.
"""

import sys
from pathlib import Path

import dask.bag
from distributed import Client

import parsewood


def count_partition(lines: list[str], parser: parsewood.Parser) -> list[parsewood.Counts]:
    """Runs on a worker, which keeps its automaton from one iteration to the next."""
    return [parser.expected_counts(lines, threads=1)]


def train(
    client: Client, parser: parsewood.Parser, lines: list[str], iterations: int
) -> parsewood.Parser:
    """The sentences stay on the workers. Only the parser and the counts travel."""
    bag = client.persist(dask.bag.from_sequence(lines, npartitions=32))
    for number in range(1, iterations + 1):
        first, *others = bag.map_partitions(count_partition, parser).compute(scheduler=client)
        counts = sum(others, first)
        print(f"iteration {number}: {counts.likelihood}", file=sys.stderr)
        parser = parser.with_weights(counts.estimate(parser.grammar))
    return parser


def main(grammar: str, corpus: str, iterations: str, scheduler: str | None = None) -> None:
    parser = parsewood.Parser(parsewood.Grammar.load(grammar))
    lines = [line for line in Path(corpus).read_text("utf-8").split("\n") if line.strip()]
    local = {"dashboard_address": None, "host": "127.0.0.1"}
    with Client(scheduler) if scheduler else Client(**local) as client:
        print(train(client, parser, lines, int(iterations)).grammar, end="")


if __name__ == "__main__":
    main(*sys.argv[1:])
