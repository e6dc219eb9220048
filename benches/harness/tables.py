"""Results as Markdown."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

from .figures import OURS, Figure, Records, Result
from .growth import TREE
from .measure import Outcome
from .programs import PEERS
from .rows import SERIES

# A line of a table, by the headings of its cells.
Line = dict[str, str]
WORK, GROWTH, BESIDE = "Work", "Growth", "Beside the fastest peer"
ORDER = (WORK, OURS, GROWTH, *(peer.name for peer in PEERS), BESIDE)
# The rows whose parsing alone is on the page.
LARGE = ("atis", "commandtalk")


def number(value: float) -> str:
    """Three significant digits, or the whole number."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


def duration(seconds: float) -> str:
    return f"{number(seconds)} s" if seconds >= 0.9995 else f"{number(seconds * 1000)} ms"


def memory(figure: Figure) -> str:
    return f"{number(figure.megabytes)} MB" if figure.megabytes else ""


def speed(ours: Figure, other: Figure) -> str:
    if ours.failure or other.failure:
        return ""
    ratio = other.seconds / ours.seconds
    return f"{number(ratio)}× faster" if ratio >= 1 else f"{number(1 / ratio)}× slower"


def table(lines: Iterable[Line], order: Sequence[str] = ()) -> str:
    """A column that is empty throughout is left out."""
    lines = list(lines)
    every = order or dict.fromkeys(name for line in lines for name in line)
    heading = [name for name in every if any(line.get(name) for line in lines)]
    rows = [heading, *([line.get(name, "") for name in heading] for line in lines)]
    first, *others = (
        "| " + " | ".join(it.replace("|", r"\|") for it in row) + " |" for row in rows
    )
    return "\n".join([first, "|---" * len(heading) + "|", *others]) if lines else "None."


def title(row: str, result: Result) -> str:
    if row not in SERIES:
        return result.title
    return f"{SERIES[row].title}, {result.size:,} {SERIES[row].unit}"


def unmeasured(row: str, column: str = OURS) -> Line:
    return {
        WORK: f"{SERIES[row].title} (`{row}`)" if row in SERIES else f"`{row}`",
        column: "not measured",
    }


def beats(peer: Figure, ours: Figure, cost: str) -> bool:
    theirs, own = getattr(peer, cost), getattr(ours, cost)
    return bool(theirs and own and not peer.failure and (ours.failure or theirs < own))


def cell(figure: Figure, ours: Figure | None = None) -> str:
    """Time and memory, each in bold if it is less than `ours`."""
    costs = {"seconds": duration(figure.seconds), "megabytes": memory(figure)}
    marked = (
        f"**{it}**" if ours and beats(figure, ours, cost) else it for cost, it in costs.items()
    )
    return figure.failure or ", ".join(filter(None, marked))


def race(work: str, result: Result) -> Iterator[Line]:
    """A line for parsewood with its peers, and one for each other way in which parsewood ran."""
    ours = result.figures[OURS]
    finished = [peer for peer in result.peers.values() if not peer.failure]
    fastest = min(finished, key=lambda peer: peer.seconds, default=None)
    peers = {name: cell(peer, ours) for name, peer in result.peers.items()}
    yield {WORK: work, OURS: cell(ours), **peers, BESIDE: speed(ours, fastest) if fastest else ""}
    for name, figure in result.figures.items():
        if name != OURS and not figure.is_peer:
            beside = speed(figure, fastest) if fastest else ""
            # Of the peers that come near, only Bison builds a tree.
            if name == TREE and (bison := result.peers.get("Bison")):
                beside = (ratio := speed(figure, bison)) and f"{ratio} than Bison"
            yield {WORK: f"The same {name}", OURS: cell(figure), BESIDE: beside}


def races(records: Records, *rows: str) -> str:
    lines = []
    for row in rows:
        if row not in records:
            lines.append(unmeasured(row))
            continue
        first, *larger = records[row].results[-(SERIES[row].shown if row in SERIES else 1) :]
        lines += race(f"{title(row, first)} (`{row}`)", first)
        for before, result in zip([first, *larger], larger, strict=False):
            line, *others = race(f"The same, {result.size:,} {SERIES[row].unit}", result)
            skipped = dict.fromkeys(records[row].results[0].peers, "not run")
            lines += [skipped | line | {GROWTH: growth(before, result)}, *others]
    return table(lines, ORDER)


def growth(before: Result, after: Result) -> str:
    """By how much parsewood's time grew, and which power of the size that is."""
    first, second = before.figures[OURS], after.figures[OURS]
    if first.failure or second.failure:
        return ""
    ratio = second.seconds / first.seconds
    return f"{number(ratio)}×, power {math.log(ratio, after.size / before.size):.1f}"


def parsing_alone(records: Records, *rows: str) -> str:
    """Each row's own clocks, above its warm row."""
    lines: list[Line] = []
    for row in rows:
        for result in records[row].results if row in records else []:
            figures = {
                name: Figure(it.is_peer, it.parsing_seconds or 0, failure=it.failure)
                for name, it in result.figures.items()
            }
            name = result.title.rpartition(",")[0]
            lines += race(f"{name}, first pass (`{row}`)", Result(name, 0, figures))
        if (warm := f"{row}-warm") in records:
            lines += race(f"The same, warm (`{warm}`)", records[warm].results[0])
        else:
            lines.append({WORK: f"The same, warm (`{warm}`)", OURS: "not measured"})
    return table(lines, ORDER)


def against(
    result: Result, heading: str, yardstick: Callable[[str], str | None]
) -> dict[str, Line]:
    """A line for each of parsewood's entrants, with its time as a multiple of another's."""
    lines = {}
    for name, figure in result.figures.items():
        if figure.is_peer:
            continue
        line = {heading: name, "Time": figure.failure or duration(figure.seconds)}
        line["Memory"] = "" if figure.failure else memory(figure)
        standard = yardstick(name)
        other = result.figures.get(standard or "")
        if other and standard != name and not (figure.failure or other.failure):
            line["Time as a multiple"] = f"{number(figure.seconds / other.seconds)}× {standard}"
        lines[name] = line
    return lines


def wins(records: Records) -> str:
    """For each peer, the rows in which it took less time or less memory."""
    lines = []
    for peer in PEERS:
        time, alone, space = (
            [f"`{row}`{it}" for row in records for it in sizes_won(peer.name, cost, row, records)]
            for cost in ("seconds", "parsing_seconds", "megabytes")
        )
        time += (f"{row} parsing alone" for row in alone if row.strip("`") in LARGE)
        if time or space:
            lines.append(
                {"Peer": peer.name, "Less time": ", ".join(time), "Less memory": ", ".join(space)}
            )
    return table(lines)


def sizes_won(peer: str, cost: str, row: str, records: Records) -> Iterator[str]:
    """Nothing if the peer never wins, and else the sizes at which it does, unless that is all."""
    met = [result for result in records[row].results if {peer, OURS} <= result.figures.keys()]
    won = [it.size for it in met if beats(it.figures[peer], it.figures[OURS], cost)]
    if won and len(won) == len(met):
        yield ""
    elif won and won == [it.size for it in met[: len(won)]]:
        yield f" up to {won[-1]:,} {SERIES[row].unit}"
    elif won:
        yield f" at {' and '.join(f'{size:,}' for size in won)} {SERIES[row].unit}"


def report(row: str, outcomes: list[Outcome]) -> str:
    """All that one row measured, for the terminal."""
    lines = []
    for before, (result, notes) in zip([None, *outcomes], outcomes, strict=False):
        ours = [figure for figure in result.figures.values() if not figure.is_peer]
        for name, figure in result.figures.items():
            parsing = figure.parsing_seconds
            ratios = (speed(own, figure) for own in ours if figure.is_peer)
            lines.append(
                {
                    WORK: "" if name != next(iter(result.figures)) else title(row, result),
                    "Program": name,
                    "Time": figure.failure or duration(figure.seconds),
                    GROWTH: growth(before.result, result) if before and name == OURS else "",
                    "Parsing alone": duration(parsing) if parsing else "",
                    "Memory": memory(figure),
                    "Runs": str(notes[name][0]),
                    "parsewood is": "; ".join(filter(None, ratios)),
                    "Answers": notes[name][1],
                }
            )
    return table(lines)
