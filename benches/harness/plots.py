"""Results as SVG, on logarithmic axes."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

from .figures import OURS, Records, Result
from .growth import GROWTH, TREE

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = {
    OURS: "#0072b2",
    TREE: "#56b4e9",
    "CKY": "#d55e00",
    "libmarpa": "#009e73",
    "gearley": "#cc79a7",
    "Bison": "#e69f00",
    "NLTK": "#777777",
    "NumPy by span": "#000000",
    "NumPy by width": "#f0e442",
}
WIDTH, PANEL_WIDTH, PANEL_HEIGHT = 900, 300, 215


class Axis(NamedTuple):
    """Maps `low` to the pixel `start` and `high` to `end`."""

    low: float
    high: float
    start: float
    end: float

    @staticmethod
    def of_decades(values: Sequence[float], start: float, end: float) -> "Axis":
        low, high = math.floor(math.log10(min(values))), math.floor(math.log10(max(values))) + 1
        return Axis(10.0**low, 10.0**high, start, end)

    def place(self, value: float) -> float:
        share = math.log(value / self.low, self.high / self.low)
        return round(self.start + share * (self.end - self.start), 1)

    def decades(self) -> list[float]:
        low, high = round(math.log10(self.low)), round(math.log10(self.high))
        return [10.0**power for power in range(low, high + 1)]


def document(title: str, width: int, height: int, elements: Sequence[str]) -> str:
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11">',
            f'<title>{escape(title)}</title><rect width="100%" height="100%" fill="white"/>',
            *elements,
            "</svg>\n",
        ]
    )


def text(x: float, y: float, content: str, anchor: str = "start", bold: bool = False) -> str:
    weight = ' font-weight="bold"' * bold
    content = escape(content.replace("`", ""))
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}"{weight}>{content}</text>'


def line(points: Sequence[tuple[float, float]], colour: str = "#dddddd", width: int = 1) -> str:
    places = " ".join(f"{x:g},{y:g}" for x, y in points)
    return f'<polyline points="{places}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def dot(x: float, y: float, name: str, radius: int = 3) -> str:
    return f'<circle cx="{x:g}" cy="{y:g}" r="{radius}" fill="{COLOURS[name]}"/>'


def legend(results: Sequence[Result]) -> Iterator[str]:
    x = 20
    for name in COLOURS:
        if any(name in result.figures for result in results):
            yield dot(x, 14, name, 5) + text(x + 9, 18, name)
            x += 36 + 6 * len(name)


def time_label(seconds: float) -> str:
    return f"{seconds:g} s" if seconds >= 1 else f"{seconds * 1000:g} ms"


def size_label(size: int) -> str:
    if size >= 10**6:
        return f"{size / 10**6:g}M"
    return f"{size / 1000:g}k" if size >= 10_000 else f"{size:,}"


def races(results: Sequence[Result]) -> str:
    """A line for each piece of work, with a dot for each program that finished it."""
    times = [
        {name: it.seconds for name, it in result.figures.items() if not it.failure}
        for result in results
    ]
    axis = Axis.of_decades([time for row in times for time in row.values()], 400, WIDTH - 30)
    bottom = 36 + 22 * len(results)
    elements = [*legend(results)]
    for tick in axis.decades():
        elements.append(line([(axis.place(tick), 32), (axis.place(tick), bottom)]))
        elements.append(text(axis.place(tick), bottom + 15, time_label(tick), "middle"))
    for index, (result, row) in enumerate(zip(results, times, strict=True)):
        y = 47 + 22 * index
        elements += [text(390, y + 4, result.title, "end"), line([(axis.start, y), (axis.end, y)])]
        elements += (dot(axis.place(time), y, name, 5) for name, time in reversed(row.items()))
    return document("The time of each parser on each piece of work", WIDTH, bottom + 25, elements)


def growth(records: Records, rows: Sequence[str]) -> str:
    """Time above memory, for rows side by side."""
    results = {row: records[row].results for row in rows}
    elements = [*legend([result for row in rows for result in results[row]])]
    for column, row in enumerate(rows):
        left, series = column * PANEL_WIDTH, GROWTH[row]
        centre = left + PANEL_WIDTH / 2 + 15
        elements.append(text(centre, 45, series.title, "middle", bold=True))
        elements += panel(results[row], "seconds", left, 55)
        elements += panel(results[row], "megabytes", left, 55 + PANEL_HEIGHT)
        elements.append(text(centre, 55 + 2 * PANEL_HEIGHT, series.unit, "middle"))
    width, height = len(rows) * PANEL_WIDTH, 70 + 2 * PANEL_HEIGHT
    return document("How time and memory grow", width, height, elements)


def panel(results: Sequence[Result], cost: str, left: int, top: int) -> Iterator[str]:
    curves: dict[str, list[tuple[int, float]]] = {}
    for result in results:
        for name, figure in result.figures.items():
            if not figure.failure:
                curves.setdefault(name, []).append((result.size, getattr(figure, cost)))
    if not curves:
        return
    across = Axis(results[0].size, results[-1].size, left + 65, left + PANEL_WIDTH - 25)
    values = [value for curve in curves.values() for _, value in curve]
    up = Axis.of_decades(values, top + PANEL_HEIGHT - 35, top + 5)
    for tick in up.decades():
        yield line([(across.start, up.place(tick)), (across.end, up.place(tick))])
        label = time_label(tick) if cost == "seconds" else f"{tick:g} MB"
        yield text(across.start - 7, up.place(tick) + 4, label, "end")
    for result in results:
        x = across.place(result.size)
        yield line([(x, up.start), (x, up.end)])
        yield text(x, up.start + 15, size_label(result.size), "middle")
    for name, curve in reversed(curves.items()):
        points = [(across.place(size), up.place(value)) for size, value in curve]
        yield line(points, COLOURS[name], 2)
        yield from (dot(x, y, name) for x, y in points)
