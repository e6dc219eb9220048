"""Parses a corpus on Dask, and prints each sentence's best tree.

python dask_corpus.py GRAMMAR CORPUS [SCHEDULER]

Without a scheduler's address it starts a cluster of processes on this machine.
"""

import sys
from pathlib import Path

import dask.bag
from distributed import Client

import parsewood


def parse_partition(lines: list[str], parser: parsewood.Parser) -> list[str]:
    """Runs on a worker. Dask already fills the cores, so one thread is enough."""
    results = []
    for best in parser.best_many(lines, threads=1, return_exceptions=True):
        if isinstance(best, Exception):
            results.append(f"error\t{best}")
        else:
            results.append(f"{best.log_weight:.6f}\t{best.tree}" if best else "none")
    return results


def parse_corpus(client: Client, parser: parsewood.Parser, lines: list[str]) -> list[str]:
    """A result for each line, in order."""
    bag = dask.bag.from_sequence(lines, npartitions=32)
    return list(bag.map_partitions(parse_partition, parser).compute(scheduler=client))


def main(grammar: str, corpus: str, scheduler: str | None = None) -> None:
    parser = parsewood.Parser(parsewood.Grammar.load(grammar))
    lines = [line for line in Path(corpus).read_text("utf-8").split("\n") if line.strip()]
    local = {"dashboard_address": None, "host": "127.0.0.1"}
    with Client(scheduler) if scheduler else Client(**local) as client:
        for result in parse_corpus(client, parser, lines):
            print(result)


if __name__ == "__main__":
    main(*sys.argv[1:])
