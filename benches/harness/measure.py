"""Running a trial: one process at a time, in turns, under limits."""

import re
import signal
import statistics
import subprocess
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from . import WORK
from .answers import Answer, difference
from .figures import Figure, Result
from .programs import Entrant

TIMEOUT_SECONDS = 60
ADDRESS_SPACE_BYTES = 4 * 10**9
# The start of a process is noisy, so the briefest runs are repeated more.
MOST_RUNS, MOST_BRIEF_RUNS, BRIEF_SECONDS = 21, 101, 0.01
WARM_PASSES = 50


class Clock(Enum):
    """What a trial's time is."""

    PROCESS = auto()
    # The time after loading the grammar, by the program's own clock.
    PARSING = auto()
    # What each further pass over the sentences adds to that.
    WARM = auto()


@dataclass(frozen=True)
class Trial:
    title: str
    sentences: Path
    entrants: list[Entrant]
    # The answers, where they are known beforehand. Otherwise the first entrant's are the standard.
    expected: list[Answer] | None = None
    # Its place on the horizontal axis, in a row that measures growth.
    size: int = 0
    # CPU time says nothing about what threads gain.
    has_threads: bool = False
    timeout: int = TIMEOUT_SECONDS
    clock: Clock = Clock.PROCESS


class Run(NamedTuple):
    # What it took of the budget, of which `figure` may time only a part.
    spent: float
    figure: Figure


@dataclass
class Comparison:
    """The answers of a trial's entrants, each held to one standard."""

    trial: Trial
    standard: list[Answer] | None
    # Those that were read, and whether each gave more than a verdict.
    has_numbers: dict[str, bool] = field(default_factory=dict)

    def add(self, entrant: Entrant, passes: int) -> None:
        if entrant.read is None:
            return
        answers = entrant.read((WORK / "stdout").read_text())
        self.standard = answers if self.standard is None else self.standard
        if problem := difference(answers, self.standard * passes):
            raise WrongAnswer(f"{self.trial.title}: {entrant.name} disagrees: {problem}")
        pairs = zip(answers, self.standard, strict=False)
        self.has_numbers[entrant.name] = any(
            None not in (answer.logarithm, other.logarithm) for answer, other in pairs
        )

    def verdict(self, entrant: Entrant) -> str:
        """What was shown of this entrant's answers, and no more."""
        names, is_known = list(self.has_numbers), self.trial.expected is not None
        if entrant.name not in names or not (is_known or len(names) > 1):
            return "not compared"
        if not is_known and entrant.name == names[0]:
            return "the standard"
        what = "answers" if self.has_numbers[entrant.name] else "verdicts"
        return f"the known {what}" if is_known else f"the same {what}"


class WrongAnswer(Exception):
    """Timings of programs that disagree mean nothing."""


class Outcome(NamedTuple):
    result: Result
    # For each entrant, its number of runs and how its answers were checked.
    notes: dict[str, tuple[int, str]]


def measure(trial: Trial, budget: float, cpu_time: bool) -> Outcome:
    """Runs each entrant at least once, and again while that fits in `budget` seconds."""
    runs: dict[str, list[Run]] = {entrant.name: [] for entrant in trial.entrants}
    comparison = Comparison(trial, trial.expected)
    cpu_time = cpu_time and not trial.has_threads
    # A warm run is two processes.
    budget *= 2 if trial.clock is Clock.WARM else 1
    while waiting := [it for it in trial.entrants if deserves_a_run(runs[it.name], budget)]:
        for entrant in waiting:
            own = runs[entrant.name]
            own.append(take_turn(entrant, trial, cpu_time, None if own else comparison))
    figures = {name: summary([run.figure for run in own]) for name, own in runs.items()}
    notes = {it.name: (len(runs[it.name]), comparison.verdict(it)) for it in trial.entrants}
    return Outcome(Result(trial.title, trial.size, figures), notes)


def deserves_a_run(runs: list[Run], budget: float) -> bool:
    if not runs:
        return True
    each = statistics.median(run.spent for run in runs)
    most = MOST_BRIEF_RUNS if each < BRIEF_SECONDS else MOST_RUNS
    # A median needs three runs, so those may go over the budget.
    needed = each if len(runs) < 3 else (len(runs) + 1) * each
    return not runs[-1].figure.failure and len(runs) < most and needed <= budget


def summary(runs: list[Figure]) -> Figure:
    if runs[-1].failure:
        return runs[-1]
    parsing = [run.parsing_seconds for run in runs if run.parsing_seconds is not None]
    return Figure(
        runs[0].is_peer,
        statistics.median(run.seconds for run in runs),
        max((run.megabytes for run in runs if run.megabytes), default=None),
        statistics.median(parsing) if parsing else None,
    )


def take_turn(entrant: Entrant, trial: Trial, cpu_time: bool, comparison: Comparison | None) -> Run:
    def run(passes: int) -> Run:
        done = launch(entrant, trial, passes, cpu_time)
        if comparison and not done.figure.failure:
            comparison.add(entrant, passes)
        return done

    def parsing(done: Run) -> float:
        if done.figure.parsing_seconds is None:
            raise WrongAnswer(f"{trial.title}: {entrant.name} printed no time for its parsing")
        return done.figure.parsing_seconds

    once = run(1)
    if trial.clock is Clock.PROCESS or once.figure.failure:
        return once
    if trial.clock is Clock.PARSING:
        return Run(once.spent, Figure(entrant.is_peer, parsing(once), once.figure.megabytes))
    often = run(1 + WARM_PASSES)
    if often.figure.failure:
        return often
    each = (parsing(often) - parsing(once)) / WARM_PASSES
    return Run(once.spent + often.spent, Figure(entrant.is_peer, each))


def launch(entrant: Entrant, trial: Trial, passes: int, cpu_time: bool) -> Run:
    sentences = trial.sentences
    if passes > 1:
        sentences = WORK / "repeated"
        sentences.write_bytes(trial.sentences.read_bytes() * passes)
    launcher = (WORK / "launch", WORK / "usage", str(trial.timeout), str(ADDRESS_SPACE_BYTES))
    with (
        sentences.open() as stdin,
        (WORK / "stdout").open("w") as stdout,
        (WORK / "stderr").open("w") as stderr,
    ):
        command = (*launcher, *entrant.command)
        status = subprocess.run(command, stdin=stdin, stdout=stdout, stderr=stderr).returncode
    elapsed, cpu, kibibytes, stopped_by = map(float, (WORK / "usage").read_text().split())
    messages = (WORK / "stderr").read_text(errors="replace")
    problem = failure(entrant, trial, status, int(stopped_by), messages)
    if stage := re.search(r"^processor ([\d.]+) ms", messages, re.MULTILINE):
        # This driver times only the stage that its row compares, and reads the processor's clock.
        return Run(elapsed, Figure(entrant.is_peer, float(stage[1]) / 1000, failure=problem))
    seconds = cpu if cpu_time else elapsed
    stages = re.findall(r"^(?:parsing|answers) +([\d.]+) ms", messages, re.MULTILINE)
    # The programs read the wall clock, so their CPU time can only be estimated.
    parsing = seconds / elapsed * sum(map(float, stages)) / 1000 if stages else None
    return Run(elapsed, Figure(entrant.is_peer, seconds, kibibytes * 1024 / 1e6, parsing, problem))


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
