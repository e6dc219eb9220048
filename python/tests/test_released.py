"""Programs and pickles that were written for a release. Never record their results again."""

import subprocess
import sys
from pathlib import Path

import pytest

RELEASES = sorted(Path(__file__).parents[2].glob("tests/released/*/program.py"))


def test_there_is_a_release():
    assert RELEASES


@pytest.mark.parametrize("program", RELEASES, ids=lambda program: program.parent.name)
def test_a_released_program_prints_what_it_did(program):
    # Without its pickle, the program would write one with today's code.
    assert program.with_name("values.pickle").exists()
    command = [sys.executable, "-X", "utf8", program]
    run = subprocess.run(command, cwd=program.parent, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stderr
    assert run.stdout == program.with_suffix(".txt").read_text(encoding="utf-8")
