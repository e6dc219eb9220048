#!/usr/bin/env python3
"""Times parsewood beside each peer that is present, and compares their answers.

Without ROW it runs every row, and rewrites docs/performance.md after each. It exits with 1 if
answers disagree or parsewood fails.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

from harness import figures, page, tables
from harness.figures import Record
from harness.inputs import MissingData
from harness.measure import WrongAnswer
from harness.programs import PEERS, Programs
from harness.rows import GROUPS, ROWS, Runner, named


def options() -> argparse.Namespace:
    names = f"rows: {', '.join(ROWS)}. groups: {', '.join(GROUPS)}"
    parser = argparse.ArgumentParser(description=__doc__, epilog=names)
    add, peers = parser.add_argument, [peer.name for peer in PEERS]
    add("rows", nargs="*", metavar="ROW", help="a row, a group, or the beginning of some rows")
    add("--update", action="store_true", help="put these rows on the page, and leave the others")
    add("--redraw", action="store_true", help="measure nothing; make the page from figures.json")
    add(
        "--without",
        action="append",
        default=[],
        choices=peers,
        metavar="PEER",
        help="do not run this peer, and keep its figures on the page; may be repeated",
    )
    add("--quick", action="store_true", help="repeat less; leaves the page alone")
    add("--cpu-time", action="store_true", help="for a busy machine; leaves the page alone")
    add(
        "--size",
        action="append",
        type=int,
        help="run rows that have sizes at this one; may be repeated; leaves the page alone",
    )
    add("--binary", type=Path, help="time this parsewood instead of building one")
    chosen = parser.parse_args()
    for name in chosen.rows:
        if not named(name):
            parser.error(f"no row begins with {name!r}; {names}")
    if chosen.size and min(chosen.size) < 1:
        parser.error("a size must be above zero")
    is_rough = chosen.quick or chosen.cpu_time or chosen.size
    if chosen.update and is_rough:
        parser.error("--quick, --cpu-time and --size do not give the page's figures")
    chosen.update = chosen.update or not (chosen.rows or is_rough)
    return chosen


def publish(row: str, record: Record, programs: Programs) -> None:
    """Puts one row on the page. A peer that did not run keeps its figures."""
    records = figures.load()
    if earlier := records.get(row):
        peers = {name for result in earlier.results for name in result.peers}
        if kept := record.keep(earlier, {name for name in peers if not programs.version(name)}):
            print(f"{row}: kept the earlier figures of {', '.join(sorted(kept))}")
    records[row] = record
    figures.save({name: records[name] for name in ROWS if name in records})
    page.rewrite(figures.load())


def main() -> int:
    chosen, load = options(), os.getloadavg()[0]
    if chosen.redraw:
        page.rewrite(figures.load())
        return 0
    programs = Programs(chosen.binary, chosen.without)
    sizes = chosen.size and sorted(set(chosen.size))
    runner = Runner(programs, 0.1 if chosen.quick else 1, chosen.cpu_time, sizes)
    wanted = {row for name in chosen.rows for row in named(name)} or ROWS
    has_failed = False
    for row in (row for row in ROWS if row in wanted):
        began = time.monotonic()
        try:
            outcomes = runner.run(row)
        except MissingData as error:
            print(f"{row}: skipped, since {error}\n")
            continue
        print(f"{row} ({time.monotonic() - began:.0f} s)\n")
        print(tables.report(row, outcomes), end="\n\n", flush=True)
        results = [outcome.result for outcome in outcomes]
        every = (figure for result in results for figure in result.figures.values())
        has_failed |= any(figure.failure and not figure.is_peer for figure in every)
        if chosen.update:
            publish(row, Record(results, page.setting(programs, results, load)), programs)
            print(f"{row}: written to {page.PAGE}\n")
    return int(has_failed)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except WrongAnswer as error:
        sys.exit(f"error: {error}")
    except subprocess.CalledProcessError as error:
        sys.exit(f"error: {error.cmd[0]} failed\n{error.stderr or ''}")
