"""Rewriting the marked regions of docs/performance.md, and its plots."""

import os
import platform
import re
from pathlib import Path

from . import ROOT, measure, plots, tables
from .growth import GROWTH
from .programs import PEERS, Programs, output_of
from .races import RACES

PAGE = ROOT / "docs" / "performance.md"
REGION = re.compile(r"(<!-- begin (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)
# Each has a plot and a region.
GROUPS = {
    "ambiguous": ("length-wsj", "length-triples", "length-pairs"),
    "unambiguous": ("length-expression", "length-list", "length-nested"),
    "grammar": ("grammar-lexicon", "grammar-copies", "grammar-wsj"),
    "corpus": ("corpus",),
}


def rewrite(results: tables.Results, setting: str) -> None:
    contested = [
        result
        for row in RACES
        for result in results.get(row, [])
        if any(timing.is_peer for timing in result.timings.values())
    ]
    overview = [picture("peers", plots.races(contested))] if contested else []
    regions = {
        "setting": [setting],
        "targets": [tables.targets(results)],
        "peers": [*overview, tables.races(results)],
        "losses": [tables.losses(results)],
        "questions": tables.questions(results),
        "features": tables.features(results),
        "loading": tables.loading(results),
        "model": tables.model(results),
    }
    for group, members in GROUPS.items():
        rows = [row for row in members if row in results]
        regions[group] = [picture(group, plots.growth(results, rows))] if rows else []
        regions[group] += (tables.growth(row, GROWTH[row], results[row]) for row in rows)
    replace(regions)


def replace(regions: dict[str, list[str]]) -> None:
    """Fills these regions, and leaves the others."""

    def fill(region: re.Match[str]) -> str:
        if region[2] not in regions:
            return region[0]
        content = "\n\n".join(regions[region[2]]) or "Not measured."
        return f"{region[1]}\n{content}\n\n{region[3]}"

    PAGE.write_text(REGION.sub(fill, PAGE.read_text("utf-8")), "utf-8")


def picture(name: str, svg: str) -> str:
    path = PAGE.with_suffix("") / f"{name}.svg"
    path.parent.mkdir(exist_ok=True)
    path.write_text(svg, "utf-8")
    return f"![A plot of the figures below](performance/{path.name})"


def setting(programs: Programs, load: float) -> str:
    """The machine, the versions and the limits."""
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    processor = f"{model[1] if model else 'unknown'}, {platform.machine()}"
    versions = (output_of(program, "--version").strip() for program in (programs.binary, "rustc"))
    limits = f"{measure.TIMEOUT_SECONDS} s, {measure.ADDRESS_SPACE_BYTES / 1e9:g} GB of addresses"
    lines = [
        ("Machine", f"{processor}, {os.cpu_count()} cores, {platform.system()}"),
        ("Load average at the start", f"{load:.1f}"),
        ("Limits on each process", limits),
        ("parsewood", ", ".join(versions)),
        *((peer.name, programs.versions.get(peer.name, "absent")) for peer in PEERS),
    ]
    return tables.table(("Setting", "Value"), lines)
