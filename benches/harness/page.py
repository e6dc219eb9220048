"""Rewriting the marked regions of docs/performance.md, and its plots."""

import os
import platform
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from . import ROOT, loading, measure, plots, tables
from .features import FEATURES
from .figures import LOAD, MACHINE, OURS, Records, Result
from .growth import GROWTH
from .programs import PEERS, Programs, output_of
from .questions import BEST, COMPARISONS, LISTS, YARDSTICKS
from .races import RACES

PAGE = ROOT / "docs" / "performance.md"
REGION = re.compile(r"(<!-- begin (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)
UNAMBIGUOUS = ("length-expression", "length-signed", "length-list", "length-nested")
AMBIGUOUS = ("length-wsj", "length-triples", "length-pairs")
GRAMMAR = ("grammar-lexicon", "grammar-copies", "grammar-wsj")


def rewrite(records: Records) -> None:
    def races(*rows: str) -> str:
        return tables.races(records, *rows)

    def plot(name: str, rows: tuple[str, ...]) -> str:
        measured = [row for row in rows if row in records]
        alt = "Time and memory at each size"
        return picture(name, alt, plots.growth(records, measured)) if measured else ""

    def alone(row: str, heading: str, yardstick: Callable[[str], str]) -> str:
        if row not in records:
            return ""
        return tables.table(tables.against(records[row].results[0], heading, yardstick).values())

    contested = list(overview(records))
    alt = "The time of each parser on each piece of work"
    regions = {
        "overview": [picture("peers", alt, plots.races(contested)) if contested else ""],
        "wins": [tables.wins(records)],
        "large": [races(*tables.LARGE)],
        "parsing-alone": [tables.parsing_alone(records, *tables.LARGE)],
        "treebank": [races("wsj-best", "wsj-parent", "wsj-words", "wsj-markov", "wsj-short")],
        "more": [races("wsj-threads", "wsj-k-best", "wsj-k-best-many")],
        "model": [alone("model", "Work", lambda _: "CKY")],
        "short": [races("tiny", "corpus")],
        "unambiguous": [races(*UNAMBIGUOUS), plot("unambiguous", UNAMBIGUOUS)],
        "ambiguous": [races(*AMBIGUOUS, "first-tree"), plot("ambiguous", AMBIGUOUS)],
        "questions": [tables.table(questions(records))],
        "lists": [races(*LISTS)],
        "dense": [races("dense")],
        "features": [races(*FEATURES)],
        "grammar": [races(*GRAMMAR), plot("grammar", GRAMMAR)],
        "loading": [alone("loading", "Notation", lambda _: loading.PLAIN)],
        "setting": [settings(records)],
    }

    def fill(region: re.Match[str]) -> str:
        content = "\n\n".join(filter(None, regions[region[2]])) or "Not measured."
        return f"{region[1]}\n{content}\n\n{region[3]}"

    PAGE.write_text(REGION.sub(fill, PAGE.read_text("utf-8")), "utf-8")


def overview(records: Records) -> Iterator[Result]:
    """Each race, and each series at the largest size at which all its peers ran."""
    for row in (row for row in (*RACES, *GROWTH) if row in records):
        result = max(records[row].results, key=lambda it: (len(it.peers), it.size))
        if result.peers:
            figures = {OURS: result.figures[OURS]} | result.peers
            yield Result(tables.title(row, result), result.size, figures)


def questions(records: Records) -> Iterator[tables.Line]:
    for row in COMPARISONS:
        if row not in records:
            yield tables.unmeasured(row, "Time")
            continue
        [result] = records[row].results
        figures = {f"`{command}`": figure for command, figure in result.figures.items()}
        yardsticks = {f"`{command}`": f"`{other}`" for command, other in YARDSTICKS.items()}
        lines = tables.against(Result(result.title, 0, figures), "Command", yardsticks.get)
        if row == "questions-tags":
            # It is the work of `wsj-best`, whose figure is already on the page.
            del lines[f"`{BEST}`"]
        for index, line in enumerate(lines.values()):
            yield {tables.WORK: "" if index else f"{result.title} (`{row}`)"} | line


def picture(name: str, alt: str, svg: str) -> str:
    path = PAGE.with_suffix("") / f"{name}.svg"
    path.parent.mkdir(exist_ok=True)
    path.write_text(svg, "utf-8")
    return f"![{alt}](performance/{path.name})"


def setting(programs: Programs, results: list[Result], load: float) -> dict[str, str]:
    """The machine and the versions that gave these results."""
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    processor = f"{model[1] if model else 'unknown'}, {platform.machine()}"
    versions = (output_of(program, "--version").strip() for program in (programs.binary, "rustc"))
    return {
        MACHINE: f"{processor}, {os.cpu_count()} cores, {platform.system()}",
        LOAD: f"{load:.1f}",
        OURS: ", ".join(versions),
    } | {name: programs.version(name) or "" for result in results for name in result.peers}


def settings(records: Records) -> str:
    """Where rows were measured in different settings, each of those."""

    def values(name: str) -> list[str]:
        return [*dict.fromkeys(it.setting[name] for it in records.values() if name in it.setting)]

    limits = f"{measure.TIMEOUT_SECONDS} s, {measure.ADDRESS_SPACE_BYTES / 1e9:g} GB of addresses"
    lines = {
        MACHINE: "; ".join(values(MACHINE)),
        LOAD: max(values(LOAD), key=float, default=""),
        "Limits on each process": limits,
    } | {name: "; ".join(values(name)) for name in (OURS, *(peer.name for peer in PEERS))}
    return tables.table({"Setting": name, "Value": value} for name, value in lines.items() if value)
