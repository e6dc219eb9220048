"""Running a trial: one process at a time, in turns, under limits."""

import re
import signal
import statistics
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from . import WORK
from .answers import Answer, difference
from .programs import Entrant

TIMEOUT_SECONDS = 60
ADDRESS_SPACE_BYTES = 4 * 10**9
MOST_RUNS = 21


@dataclass(frozen=True)
class Trial:
    title: str
    sentences: Path
    entrants: list[Entrant]
    # The answers, where they are known beforehand. Otherwise parsewood's are the standard.
    expected: list[Answer] | None = None
    # Its place on the horizontal axis, in a row that measures growth.
    size: int = 0
    # CPU time says nothing about what threads gain.
    has_threads: bool = False
    timeout: int = TIMEOUT_SECONDS


@dataclass
class Timing:
    """All runs of one entrant."""

    is_peer: bool
    runs: list[float] = field(default_factory=list)
    # The seconds after loading the grammar, by the program's own clock.
    parsing_runs: list[float] = field(default_factory=list)
    megabytes: float = 0.0
    failure: str | None = None

    @property
    def seconds(self) -> float:
        return statistics.median(self.runs)

    @property
    def parsing_seconds(self) -> float:
        return statistics.median(self.parsing_runs)


@dataclass
class Result:
    title: str
    size: int
    timings: dict[str, Timing]


class WrongAnswer(Exception):
    """Timings of programs that disagree mean nothing."""


def measure(trial: Trial, budget: float, cpu_time: bool) -> Result:
    """Runs each entrant at least once, and again while that fits in `budget` seconds."""
    timings = {entrant.name: Timing(entrant.is_peer) for entrant in trial.entrants}
    expected = trial.expected
    for turn in range(MOST_RUNS):
        for entrant in trial.entrants:
            timing = timings[entrant.name]
            if turn and not deserves_another_run(timing, budget):
                continue
            run_once(entrant, trial, timing, cpu_time and not trial.has_threads)
            if turn == 0 and entrant.read and not timing.failure:
                answers = entrant.read((WORK / "stdout").read_text())
                expected = answers if expected is None else expected
                if problem := difference(answers, expected):
                    raise WrongAnswer(f"{trial.title}: {entrant.name} disagrees: {problem}")
    return Result(trial.title, trial.size, timings)


def deserves_another_run(timing: Timing, budget: float) -> bool:
    # A median needs three runs, so those may go over the budget.
    runs = len(timing.runs)
    needed = timing.seconds if runs < 3 else (runs + 1) * timing.seconds
    return not timing.failure and needed <= budget


def run_once(entrant: Entrant, trial: Trial, timing: Timing, cpu_time: bool) -> None:
    launcher = (WORK / "launch", WORK / "usage", str(trial.timeout), str(ADDRESS_SPACE_BYTES))
    with (
        trial.sentences.open() as stdin,
        (WORK / "stdout").open("w") as stdout,
        (WORK / "stderr").open("w") as stderr,
    ):
        command = (*launcher, *entrant.command)
        status = subprocess.run(command, stdin=stdin, stdout=stdout, stderr=stderr).returncode
    elapsed, cpu, kibibytes, stopped_by = map(float, (WORK / "usage").read_text().split())
    messages = (WORK / "stderr").read_text(errors="replace")
    timing.failure = failure(entrant, trial, status, int(stopped_by), messages)
    timing.runs.append(cpu if cpu_time else elapsed)
    timing.megabytes = max(timing.megabytes, kibibytes * 1024 / 1e6)
    stages = re.findall(r"^(?:parsing|answers) +([\d.]+) ms", messages, re.MULTILINE)
    if stages:
        # The programs read the wall clock, so their CPU time can only be estimated.
        share = cpu / elapsed if cpu_time else 1
        timing.parsing_runs.append(share * sum(map(float, stages)) / 1000)
    if stage := re.search(r"^processor ([\d.]+) ms", messages, re.MULTILINE):
        # This driver times only the stage that its row compares, and reads the processor's clock.
        timing.runs[-1] = float(stage[1]) / 1000


def failure(
    entrant: Entrant, trial: Trial, status: int, stopped_by: int, messages: str
) -> str | None:
    if stopped_by == signal.SIGALRM:
        return f"over {trial.timeout} s"
    # parsewood exits with 1 after a sentence without a tree, as well as after a refusal.
    if status == 0 or (status == 1 and not entrant.is_peer and "error:" not in messages):
        return None
    print(f"{entrant.name} failed: {messages[-300:].strip()}")
    if "over the limit" in messages:
        return "refused"
    return "out of memory" if re.search("memory|alloc", messages, re.IGNORECASE) else "failed"
