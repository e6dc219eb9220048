"""Times parsewood beside other parsers.

A *row* is chosen by name, and has one or more *trials*. In a trial, *entrants* read the same
sentences, and each gets a *figure*: its time and memory. A *peer* is an entrant that is not
parsewood.
"""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "target" / "benches"
