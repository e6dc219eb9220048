"""Learning a grammar's weights from sentences."""

import pickle
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from typing import IO, TYPE_CHECKING

from ._counts import Iteration, Likelihood, Trained
from ._errors import TrainingWarning
from ._native import Grammar, Parser, run_training

if TYPE_CHECKING:
    from ._native import _Example


def train(
    model: Grammar | Parser,
    sentences: "Iterable[_Example]",
    *,
    iterations: int | None = None,
    tolerance: float | None = None,
    held_out: "Iterable[_Example] | None" = None,
    patience: int = 3,
    smoothing: float = 0.0,
    flat: bool = False,
    noise: float = 0.0,
    seed: int = 0,
    keep_charts: bool = False,
    threads: int | None = None,
    progress: Callable[[Iteration], object] | None = None,
) -> Trained:
    """Learns weights by inside-outside, from sentences, `Example`s or trees, on all cores.

    It stops after `iterations`, once the log likelihood changes by less than `tolerance` a word,
    or once the `held_out` sentences have not gained for `patience` iterations. With neither of the
    first two, the tolerance is 0.00001. `smoothing` is added to each rule's count.

    It starts from the grammar's weights, or if `flat` from equal ones. `noise`, from 0 to 1,
    changes each by up to that share. `progress` is called after each iteration.

    The sentences are read again for each iteration, unless it is to `keep_charts` in memory. An
    iterator is first copied to a temporary file. Sentences that are left out draw a
    `TrainingWarning`.
    """
    parser = Parser(model) if isinstance(model, Grammar) else model
    options = {
        "iterations": iterations,
        "tolerance": tolerance,
        "patience": patience,
        "smoothing": smoothing,
        "flat": flat,
        "noise": noise,
        "seed": seed,
        "keep_charts": keep_charts,
        "threads": threads,
    }
    done: list[Iteration] = []

    def report(iteration: Iteration) -> None:
        done.append(iteration)
        if progress is not None:
            progress(iteration)

    with ExitStack() as files:
        if isinstance(sentences, Iterator) and not keep_charts and iterations not in (0, 1):
            sentences = _Spool(sentences, files.enter_context(tempfile.TemporaryFile()))
        if isinstance(held_out, Iterator) and not keep_charts:
            held_out = _Spool(held_out, files.enter_context(tempfile.TemporaryFile()))
        parser, kept, stop, named = run_training(parser, sentences, held_out, options, report)
    if named or stop == "no-sentences":
        last = done[-1].likelihood if done else Likelihood()
        total = last.sentences + last.skipped
        heading = f"the last iteration learnt from {last.sentences} of {total} sentences"
        warnings.warn("\n  ".join([heading, *named]), TrainingWarning, stacklevel=2)
    return Trained(parser, tuple(done), kept, stop)


class _Spool:
    """What an iterator gave, to be read any number of times."""

    def __init__(self, items: "Iterator[_Example]", file: IO[bytes]) -> None:
        self._file, self._count = file, 0
        for item in items:
            pickle.dump(list(item) if isinstance(item, Iterator) else item, file)
            self._count += 1

    def __iter__(self) -> "Iterator[_Example]":
        self._file.seek(0)
        return (pickle.load(self._file) for _ in range(self._count))
