"""Results as Markdown."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from . import models
from .features import FEATURES
from .growth import GROWTH, Series
from .loading import EARLIER, MOST, PLAIN
from .measure import Result, Timing
from .questions import COMPARISONS, LISTS, RATIOS
from .races import RACES

Results = dict[str, list[Result]]
EMPTY = "None."


class Speed(NamedTuple):
    """parsewood should be `ratio` times as fast as `rival`."""

    row: str
    rival: str
    ratio: float
    parsing_alone: bool = False


class Memory(NamedTuple):
    row: str
    megabytes: int


TARGETS = (
    Speed("wsj-best", "CKY", 1.5),
    Memory("wsj-best", 100),
    Speed("wsj-recognize", "CKY", 2),
    Speed("wsj-100", "CKY", 1.5),
    Memory("wsj-100", 500),
    Speed("wsj-threads", "one thread", 1.7),
    Speed("wsj-k-best", "the best tree", 1 / 2),
    Speed("atis", "libmarpa", 40),
    Speed("commandtalk", "libmarpa", 60),
    Speed("commandtalk", "libmarpa", 10, parsing_alone=True),
    Speed("triples", "libmarpa", 10),
    Speed("expression", "Bison", 1 / 5),
)


def figure(number: float) -> str:
    """Three significant digits, or the whole number."""
    return f"{number:,.0f}" if number >= 99.95 else f"{number:#.3g}"


def duration(seconds: float) -> str:
    return f"{figure(seconds)} s" if seconds >= 1 else f"{figure(seconds * 1000)} ms"


def memory(timing: Timing) -> str:
    return f"{figure(timing.megabytes)} MB"


def speed(ratio: float) -> str:
    return f"{figure(ratio)}× faster" if ratio >= 1 else f"{figure(1 / ratio)}× slower"


def table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ([cell.replace("|", r"\|") for cell in row] for row in (heading, *rows))
    first, *others = (f"| {' | '.join(cells)} |" for cells in lines)
    return "\n".join([first, "|---" * len(heading) + "|", *others]) if others else EMPTY


def targets(results: Results) -> str:
    heading = ("Work", "parsewood", "Against", "Result", "Target", "Met")
    measured = (target for target in TARGETS if target.row in results)
    return table(heading, (judge(target, results[target.row][0]) for target in measured))


def judge(target: Speed | Memory, result: Result) -> Sequence[str]:
    ours = result.timings["parsewood"]
    if ours.failure:
        return result.title, ours.failure, "", "", "", "**no**"
    if isinstance(target, Memory):
        verdict = "yes" if ours.megabytes < target.megabytes else "**no**"
        goal = f"under {target.megabytes} MB"
        return f"{result.title}: peak memory", memory(ours), "", "", goal, verdict
    title = result.title + ": parsing alone" * target.parsing_alone
    ratio = target.ratio
    goal = f"{ratio:g}× faster" if ratio >= 1 else f"at most {1 / ratio:g}× slower"
    rival = result.timings.get(target.rival)
    if rival is None or rival.failure:
        cause = rival.failure if rival else "absent"
        return title, "", f"{target.rival}: {cause}", "", goal, "unknown"
    our_time, their_time = (
        timing.parsing_seconds if target.parsing_alone else timing.seconds
        for timing in (ours, rival)
    )
    verdict = "yes" if their_time / our_time >= ratio else "**no**"
    against = f"{target.rival}: {duration(their_time)}"
    return title, duration(our_time), against, speed(their_time / our_time), goal, verdict


def races(results: Results) -> str:
    heading = ("Work", "Program", "Time", "Parsing alone", "Memory", "Runs", "parsewood is")
    return table(heading, (line for row in RACES if row in results for line in race(row, results)))


def race(row: str, results: Results) -> Iterator[Sequence[str]]:
    [result] = results[row]
    ours = result.timings["parsewood"]
    for name, timing in result.timings.items():
        title = f"{result.title} (`{row}`)" if timing is ours else ""
        if timing.failure:
            yield title, name, timing.failure, "", "", "", ""
            continue
        parsing = duration(timing.parsing_seconds) if timing.parsing_runs else ""
        ratio = "" if timing is ours or ours.failure else speed(timing.seconds / ours.seconds)
        runs = str(len(timing.runs))
        yield title, name, duration(timing.seconds), parsing, memory(timing), runs, ratio


def questions(results: Results) -> list[str]:
    heading = ("Work", "Command", "Time", "Memory", "Result", "Target", "Met")
    rows = (row for row in COMPARISONS if row in results)
    lines = (line for row in rows for line in comparison(row, results[row][0]))
    lists = (growth(row, LISTS[row], results[row]) for row in LISTS if row in results)
    return [table(heading, lines), *lists]


def comparison(row: str, result: Result) -> Iterator[Sequence[str]]:
    for number, (command, timing) in enumerate(result.timings.items()):
        names = ("" if number else f"{result.title} (`{row}`)", f"`{command}`")
        if timing.failure:
            yield *names, timing.failure, "", "", "", "**no**"
            continue
        verdict = ("", "", "")
        if command in RATIOS and not (other := result.timings[RATIOS[command][0]]).failure:
            (standard, most), ratio = RATIOS[command], timing.seconds / other.seconds
            # One long sentence only has to be answered within the default limits.
            goal = (f"at most {most:g}×", "yes" if ratio <= most else "**no**")
            goal = ("an answer", "yes") if row == "questions-long" else goal
            verdict = (f"{figure(ratio)}× `{standard}`", *goal)
        yield *names, duration(timing.seconds), memory(timing), *verdict


def loading(results: Results) -> list[str]:
    def line(name: str, timing: Timing, plain: Timing) -> Sequence[str]:
        if timing.failure or plain.failure:
            return name, timing.failure or "", "", "", "", "**no**"
        ratio = timing.seconds / plain.seconds
        goal = (f"at most {MOST}×", "yes" if ratio <= MOST else "**no**")
        goal = ("", "") if name in (PLAIN, EARLIER) else goal
        return name, duration(timing.seconds), memory(timing), f"{figure(ratio)}×", *goal

    heading = ("Notation", "Time", "Memory", "Beside plain rules", "Target", "Met")
    every = (result.timings for result in results.get("loading", []))
    return [table(heading, (line(*it, own[PLAIN]) for own in every for it in own.items()))]


def model(results: Results) -> list[str]:
    def line(name: str, timing: Timing, peer: Timing | None) -> Sequence[str]:
        if timing.failure:
            return name, timing.failure, "", "", "", "**no**"
        measured = ("CKY on the tags" if timing.is_peer else name, duration(timing.seconds))
        if peer is None or peer.failure:
            return *measured, memory(timing), "", "", "unknown"
        ratio, goal = timing.seconds / peer.seconds, ("", "")
        if name in models.TARGETS:
            most, megabytes = models.TARGETS[name]
            is_met = ratio <= most and timing.megabytes <= (megabytes or math.inf)
            room = f", {megabytes} MB" if megabytes else ""
            goal = (f"at most {most}×{room}", "yes" if is_met else "**no**")
        return *measured, memory(timing), f"{figure(ratio)}×", *goal

    heading = ("Work", "Time", "Memory", "Beside CKY", "Target", "Met")
    every = (result.timings for result in results.get("model", []))
    return [table(heading, (line(*it, own.get("CKY")) for own in every for it in own.items()))]


def features(results: Results) -> list[str]:
    heading = ("Work", "parsewood", "Memory", "NLTK", "Result", "Target", "Met")
    return [table(heading, (contest(row, *results[row]) for row in FEATURES if row in results))]


def contest(row: str, first: Result, second: Result | None = None) -> Sequence[str]:
    """Times are for one sentence, since NLTK may have been given fewer."""
    title, ours = f"{first.title} (`{row}`)", first.timings["parsewood"]
    if ours.failure:
        return title, ours.failure, "", "", "", "", "**no**"
    our_time = ours.seconds / first.size
    measured = (title, duration(our_time), memory(ours))
    _, ratio, megabytes = FEATURES[row]
    if ratio is None:
        return *measured, "not run", "", "", ""
    goal = f"{ratio:,}× faster" + (f", under {megabytes} MB" if megabytes else "")
    if second is None or second.timings["NLTK"].failure:
        cause = second.timings["NLTK"].failure if second else None
        return *measured, cause or "absent", "", goal, "unknown"
    their_time = second.timings["NLTK"].seconds / second.size
    is_met = their_time / our_time >= ratio and ours.megabytes < (megabytes or math.inf)
    verdict = "yes" if is_met else "**no**"
    return *measured, duration(their_time), speed(their_time / our_time), goal, verdict


def growth(row: str, series: Series, results: list[Result]) -> str:
    names = list(results[0].timings)
    lines = []
    for before, result in zip([None, *results], results, strict=False):
        cells = [cost(result.timings.get(name)) for name in names]
        lines.append([f"{result.size:,}", cells[0], exponent(before, result), *cells[1:]])
    heading = (series.unit.capitalize(), names[0], "Exponent", *names[1:])
    return f"{series.title} (`{row}`):\n\n{table(heading, lines)}"


def cost(timing: Timing | None) -> str:
    if timing is None:
        return "not run"
    return timing.failure or f"{duration(timing.seconds)}, {memory(timing)}"


def exponent(before: Result | None, after: Result) -> str:
    """The power of the size by which parsewood's time grew."""
    if before is None:
        return ""
    first, second = before.timings["parsewood"], after.timings["parsewood"]
    if first.failure or second.failure:
        return ""
    return f"{math.log(second.seconds / first.seconds, after.size / before.size):.1f}"


def losses(results: Results) -> str:
    """Every row in which a peer took less time or less memory, at some size."""
    lines = []
    for row in (row for row in (*RACES, *GROWTH) if row in results):
        first = results[row][0]
        title = GROWTH[row].title if row in GROWTH else first.title
        for name in (name for name, timing in first.timings.items() if timing.is_peer):
            costs = ("seconds", "parsing_seconds", "megabytes")
            wins = [peer_wins(row, name, cost, results[row]) for cost in costs]
            if any(wins):
                lines.append([title, name, *wins])
    return table(("Work", "Peer", "Faster by", "Parsing alone, faster by", "Smaller by"), lines)


def peer_wins(row: str, peer: str, cost: str, results: list[Result]) -> str:
    """How many times less of `cost` the peer needs, and at which sizes."""
    ratios = {}
    for result in results:
        ours, theirs = result.timings["parsewood"], result.timings.get(peer)
        if theirs and not theirs.failure:
            if cost == "parsing_seconds" and not (ours.parsing_runs and theirs.parsing_runs):
                continue
            ratio = math.inf if ours.failure else getattr(ours, cost) / getattr(theirs, cost)
            if ratio > 1:
                ratios[result.size] = ratio
    if not ratios:
        return ""
    most = max(ratios.values())
    margin = "finishing" if most == math.inf else f"{figure(most)}×"
    if row not in GROWTH:
        return margin
    sizes = " to ".join(f"{size:,}" for size in sorted({min(ratios), max(ratios)}))
    return f"{'up to ' * (len(ratios) > 1)}{margin}, at {sizes} {GROWTH[row].unit}"
