"""What was measured. `figures.json` is committed with the page, which is made from it alone."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from . import ROOT

FILE = ROOT / "benches" / "figures.json"
OURS, MACHINE, LOAD = "parsewood", "Machine", "Highest load average at the start"


@dataclass(frozen=True)
class Figure:
    """One entrant's medians in one trial."""

    is_peer: bool
    seconds: float
    # `None` where the process does more than the trial is about.
    megabytes: float | None = None
    # The seconds after loading the grammar, where `seconds` is the whole process.
    parsing_seconds: float | None = None
    failure: str | None = None


@dataclass
class Result:
    title: str
    size: int
    figures: dict[str, Figure]

    @property
    def peers(self) -> dict[str, Figure]:
        return {name: figure for name, figure in self.figures.items() if figure.is_peer}


@dataclass
class Record:
    """A row's results, with the machine and the versions that gave them."""

    results: list[Result]
    setting: dict[str, str] = field(default_factory=dict)

    def keep(self, earlier: "Record", peers: set[str]) -> set[str]:
        """Takes over the figures of these peers, if they are from this machine, and names them."""
        if earlier.setting[MACHINE] != self.setting[MACHINE]:
            return set()
        kept = peers & earlier.setting.keys()
        self.setting |= {name: earlier.setting[name] for name in kept}
        before = {result.size: result.peers for result in earlier.results}
        for result in self.results:
            figures = before.get(result.size, {})
            result.figures |= {name: figures[name] for name in figures if name in kept}
        return kept


Records = dict[str, Record]


def load() -> Records:
    def result(saved: dict[str, Any]) -> Result:
        figures = {name: Figure(**figure) for name, figure in saved["figures"].items()}
        return Result(saved["title"], saved["size"], figures)

    rows = json.loads(FILE.read_text("utf-8")) if FILE.exists() else {}
    return {row: Record([*map(result, it["results"])], it["setting"]) for row, it in rows.items()}


def save(records: Records) -> None:
    def short(fields: list[tuple[str, Any]]) -> dict[str, Any]:
        given = ((name, it) for name, it in fields if it is not None)
        return {name: float(f"{it:.5g}") if isinstance(it, float) else it for name, it in given}

    # A line for each row, so that a diff shows which were measured.
    lines = (
        f'"{row}": {json.dumps(asdict(it, dict_factory=short))}' for row, it in records.items()
    )
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
