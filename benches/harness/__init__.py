"""Times parsewood beside other parsers.

A *row* is chosen by name, and has one or more *trials*. In a trial, *entrants* read the same
sentences. The first entrant is always parsewood.
"""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "target" / "benches"
