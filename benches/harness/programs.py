"""Finding and building parsewood and its peers. No peer is ever downloaded."""

import os
import subprocess
import sys
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from . import ROOT, WORK, answers

DRIVERS = ROOT / "benches" / "drivers"
OPTIMIZED = ("-O3", "-march=native")
Command = tuple[str | Path, ...]


@dataclass(frozen=True)
class Entrant:
    """A command that answers the sentences on its standard input."""

    name: str
    command: Command
    # `None` if its answers are not the others', and are checked in another way.
    read: answers.Reader | None
    is_peer: bool = True


@dataclass(frozen=True)
class Peer:
    name: str
    how_to_get: str
    # The first of these prints a version. They all succeed if the peer is present.
    preparation: tuple[Command, ...]
    command: Command
    read: answers.Reader = answers.counts
    # Whether `command` is a folder, with a program for each grammar under that grammar's name.
    is_generated: bool = False

    def entrant(self, grammar: Path) -> Entrant:
        generated = (Path(self.command[0], grammar.stem),)
        command = generated if self.is_generated else (*self.command, grammar)
        return Entrant(self.name, command, self.read)


def bison(grammar: str) -> tuple[Command, Command]:
    source, program = WORK / f"{grammar}.c", WORK / grammar
    return (
        ("bison", DRIVERS / f"{grammar}.y", "-o", source),
        ("cc", *OPTIMIZED, "-I", DRIVERS, source, "-o", program),
    )


GEARLEY = ("--locked", "--manifest-path", "benches/drivers/gearley/Cargo.toml")
NUMPY = {"NumPy by span": "span", "NumPy by width": "width"}
UNTHREADED = ("env", "OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1", "MKL_NUM_THREADS=1")
LEAST_POSTERIOR = "0.01"
PEERS = (
    Peer(
        "CKY",
        "apt install g++",
        (
            ("g++", "--version"),
            ("g++", "-std=c++17", *OPTIMIZED, DRIVERS / "cky.cpp", "-o", WORK / "cky"),
        ),
        (WORK / "cky",),
        answers.scores,
    ),
    Peer(
        "libmarpa",
        "apt install libmarpa-r2-perl",
        (("perl", "-MMarpa::R2", "-e", 'print "Marpa::R2 $Marpa::R2::VERSION"'),),
        ("perl", DRIVERS / "marpa.pl"),
    ),
    Peer(
        "gearley",
        f"cargo fetch {' '.join(GEARLEY)}",
        (
            ("cargo", "tree", "--offline", *GEARLEY, "--package", "gearley", "--depth", "0"),
            (
                *("env", "RUSTFLAGS=-C target-cpu=native", "cargo", "build", "--release"),
                *("--offline", *GEARLEY, "--target-dir", WORK / "gearley"),
            ),
        ),
        (WORK / "gearley" / "release" / "gearley-driver",),
    ),
    Peer(
        "Bison",
        "apt install bison",
        (("bison", "--version"), *bison("expressions"), *bison("signed")),
        (WORK,),
        is_generated=True,
    ),
    Peer(
        "NLTK",
        "pip install nltk",
        ((sys.executable, "-c", "import nltk; print('NLTK', nltk.__version__)"),),
        (sys.executable, DRIVERS / "nltk_chart.py"),
    ),
    *(
        Peer(
            name,
            "pip install numpy",
            ((sys.executable, "-c", "import numpy; print('NumPy', numpy.__version__)"),),
            (*UNTHREADED, sys.executable, DRIVERS / "inside_outside.py", batch, LEAST_POSTERIOR),
            answers.posteriors,
        )
        for name, batch in NUMPY.items()
    ),
)


def output_of(*command: str | Path, check: bool = True) -> str:
    return subprocess.run(command, cwd=ROOT, check=check, capture_output=True, text=True).stdout


class Programs:
    """The programs that this machine has."""

    def __init__(self, binary: Path | None, left_out: Collection[str]) -> None:
        WORK.mkdir(parents=True, exist_ok=True)
        output_of("cc", "-O2", Path(__file__).with_name("launch.c"), "-o", WORK / "launch")
        if binary is None:
            subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
            binary = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "parsewood"
        self.binary = binary.resolve()
        self.left_out = left_out

    def version(self, name: str) -> str | None:
        """A peer's version, or `None` if it is not to run. The first call builds its driver."""
        [peer] = (peer for peer in PEERS if peer.name == name)
        return None if name in self.left_out else prepare(peer)

    def parsewood(
        self, verb: str, grammar: Path, *options: str, threads: int = 1, name: str = "parsewood"
    ) -> Entrant:
        readers = {"best": answers.scores_under_headings, "parse": answers.counts_above_trees}
        command: Command = (self.binary, verb, grammar, "--threads", str(threads), *options)
        return Entrant(name, command, readers.get(verb, answers.counts), is_peer=False)

    def peers(self, grammar: Path, *names: str) -> list[Entrant]:
        """Those of the named peers that are present."""
        return [it.entrant(grammar) for it in PEERS if it.name in names and self.version(it.name)]


@cache
def prepare(peer: Peer) -> str | None:
    """Builds a peer's driver and gives its version, or says how to get the peer."""
    try:
        outputs = [output_of(*command) for command in peer.preparation]
    except (OSError, subprocess.CalledProcessError) as error:
        lines = str(getattr(error, "stderr", error)).strip().splitlines()
        print(f"{peer.name} is absent ({' '.join(lines[-1:])}). To get it: {peer.how_to_get}")
        return None
    return outputs[0].splitlines()[0]
