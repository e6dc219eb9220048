#!/usr/bin/env python3
"""Times parsewood beside each peer that is present, and checks that their answers agree.

Without ROW it runs every row and rewrites the figures in docs/performance.md. It exits with 1 if
answers disagree or parsewood fails. A missed target is only reported.
"""

import argparse
import os
import pickle
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

from harness import WORK, loading, models, page, tables
from harness.features import FEATURES
from harness.growth import GROWTH
from harness.inputs import MissingData
from harness.measure import Result, WrongAnswer, measure
from harness.programs import Programs
from harness.questions import COMPARISONS, LISTS
from harness.races import RACES

TRIALS, SERIES = (
    RACES | COMPARISONS | {"loading": loading.trial, "model": models.trial},
    GROWTH | LISTS,
)
QUESTIONS = [*COMPARISONS, *LISTS]
ROWS = [*RACES, *GROWTH, *QUESTIONS, *FEATURES, "loading", "model"]
# The sections of the page that can be rewritten alone, each with its rows.
SECTIONS = {
    "questions": (QUESTIONS, tables.questions),
    "features": (list(FEATURES), tables.features),
    "loading": (["loading"], tables.loading),
    "model": (["model"], tables.model),
}
SAVED = WORK / "results.pickle"
# About the seconds that one entrant may spend on repeating one trial.
RACE_BUDGET, GROWTH_BUDGET, MODEL_BUDGET = 6.0, 1.2, 40.0


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"rows: {', '.join(ROWS)}")
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help="a row's name, or the beginning of some")
    add("--update", action="store_true", help="rewrite the page, with other rows as last measured")
    add("--quick", action="store_true", help="repeat less, and leave the page alone")
    add("--cpu-time", action="store_true", help="for a busy machine; leaves the page alone")
    add("--binary", type=Path, help="time this parsewood instead of building one")
    add("--earlier", type=Path, help="another build, to time beside it in the row `loading`")
    chosen = parser.parse_args()
    for name in chosen.rows:
        if not any(row.startswith(name) for row in ROWS):
            parser.error(f"no row begins with {name!r}; the rows are {', '.join(ROWS)}")
    if chosen.update and (chosen.quick or chosen.cpu_time):
        parser.error("--quick and --cpu-time give figures too rough for the page")
    return chosen


def run_row(row: str, programs: Programs, patience: float, cpu_time: bool) -> list[Result]:
    if row in TRIALS:
        budget = MODEL_BUDGET if row == "model" else RACE_BUDGET
        return [measure(TRIALS[row](programs), budget * patience, cpu_time)]
    if row in FEATURES:
        trials = FEATURES[row].trials(programs)
        return [measure(trial, RACE_BUDGET * patience, cpu_time=True) for trial in trials]
    results: list[Result] = []
    outgrown: set[str] = set()
    for size in SERIES[row].sizes:
        trial = SERIES[row].trial(programs, size)
        remaining = [entrant for entrant in trial.entrants if entrant.name not in outgrown]
        result = measure(replace(trial, entrants=remaining), GROWTH_BUDGET * patience, cpu_time)
        results.append(result)
        # A peer that is already slow, and far behind, would only use up the time.
        bar = max(GROWTH_BUDGET, 3 * result.timings["parsewood"].seconds)
        peers = {name: timing for name, timing in result.timings.items() if timing.is_peer}
        outgrown |= {name for name, peer in peers.items() if peer.failure or peer.seconds > bar}
    return results


def main() -> int:
    chosen, load = options(), os.getloadavg()[0]
    programs = Programs(chosen.binary, chosen.earlier)
    results: tables.Results = {}
    for row in (row for row in ROWS if row.startswith(tuple(chosen.rows) or "")):
        began = time.monotonic()
        try:
            results[row] = run_row(row, programs, 0.1 if chosen.quick else 1, chosen.cpu_time)
            print(f"{row}: the answers agree ({time.monotonic() - began:.0f} s)", flush=True)
        except MissingData as error:
            print(f"{row}: skipped, since {error}")

    growth = (tables.growth(row, GROWTH[row], results[row]) for row in GROWTH if row in results)
    sections = [tables.races(results), *growth, *tables.questions(results)]
    sections += [*tables.features(results), *tables.loading(results), *tables.model(results)]
    sections += [tables.losses(results), tables.targets(results)]
    print("", *(section for section in sections if section != tables.EMPTY), sep="\n\n")
    if not (chosen.quick or chosen.cpu_time):
        earlier = pickle.loads(SAVED.read_bytes()) if chosen.rows and SAVED.exists() else {}
        SAVED.write_bytes(pickle.dumps(earlier | results))
        whole = {name: fill for name, (rows, fill) in SECTIONS.items() if rows == list(results)}
        if chosen.update and whole:
            page.replace({name: fill(results) for name, fill in whole.items()})
            print(f"\nrewrote the {', '.join(whole)} in {page.PAGE}")
        elif chosen.rows and chosen.update and len(earlier | results) < len(ROWS):
            print("\nleft the page alone: --update needs figures for every row, from a full run")
        elif chosen.update or not chosen.rows:
            page.rewrite(earlier | results, page.setting(programs, load))
            print(f"\nrewrote {page.PAGE}")
    timings = (t for row in results.values() for result in row for t in result.timings.values())
    return int(any(timing.failure and not timing.is_peer for timing in timings))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except WrongAnswer as error:
        sys.exit(f"error: {error}")
    except subprocess.CalledProcessError as error:
        sys.exit(f"error: {error.cmd[0]} failed\n{error.stderr or ''}")
