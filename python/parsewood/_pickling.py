"""Loading pickles. Stored pickles name these functions, so their names and module must stay.

A pickle holds a grammar's text, never an automaton. A process keeps what it has loaded, so that a
worker that is sent the same parser with every task reads it once, and keeps its automaton warm.
"""

import functools
import os
import pickle
import struct
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from ._arrays import Packed
from ._native import Forest, Grammar, Lattice, Model, Parser, Tree, Treebank
from ._records import Limits

VERSION = 6
"""Raise it when a state changes, and keep reading the earlier ones."""

_KEPT = 16

_T = TypeVar("_T")
_State = tuple[Any, ...]

# Tasks that arrive together wait for the first to load the grammar.
_loading = threading.RLock()


def _unlock() -> None:
    """In a forked child, the thread that held the lock is gone."""
    global _loading
    _loading = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock)


def _check(version: int) -> None:
    if version > VERSION:
        raise pickle.UnpicklingError(
            f"this pickle has format {version}, and the installed parsewood reads formats up to "
            f"{VERSION}; upgrade parsewood here"
        )


def once_per_process(load: Callable[[_State], _T]) -> Callable[[int, _State], _T]:
    """Makes a loader that checks the version, and gives the same object for the same state."""
    remembered = functools.lru_cache(_KEPT)(load)

    def loader(version: int, state: _State, /) -> _T:
        _check(version)
        with _loading:
            return remembered(state)

    # Pickle stores a function as these names.
    loader.__module__, loader.__qualname__ = load.__module__, load.__qualname__
    return loader


def _floats(packed: bytes) -> tuple[float, ...]:
    return struct.unpack(f"<{len(packed) // 8}d", packed)


@once_per_process
def load_grammar(state: _State) -> Grammar:
    if len(state) > 2:
        return load_grammar(VERSION, state[:2]).with_weights(_floats(state[2]))
    return Grammar._restore(*state)


@once_per_process
def load_model(state: _State) -> Model:
    file, start, pruning = state
    return Model._restore(file).with_start(start).with_pruning(pruning)


@once_per_process
def load_parser(state: _State) -> Parser:
    grammar, stack, table, limits, ignore_case, unknown_words = state
    is_model = isinstance(grammar, Model)
    if not is_model and len(grammar) > 2:
        # Parsers that differ only in their weights share an automaton here too.
        return load_parser(VERSION, (grammar[:2], *state[1:])).with_weights(_floats(grammar[2]))
    return Parser(
        grammar if is_model else load_grammar(VERSION, grammar),
        stack=stack,
        table=table,
        limits=Limits(**dict(limits)),
        ignore_case=ignore_case,
        unknown_words=unknown_words,
    )


def load_forest(version: int, state: _State) -> Forest:
    _check(version)
    parser, sentence, brackets, *more = state
    forest: Forest = parser.parse(sentence)
    for packed, labels in more[0] if more else ():
        lattice = forest.lattice()
        size = len(lattice.nodes) if lattice else len(forest.words()) + 1
        forest = forest.rescored(Packed((size, size, len(labels)), packed), labels)
    return forest.filter(**dict(zip(("require", "forbid", "no_cross"), brackets, strict=False)))


def load_lattice(version: int, state: _State) -> Lattice:
    _check(version)
    return Lattice._restore(*state)


def load_tree(version: int, state: _State) -> Tree:
    _check(version)
    return Tree._restore(*state)


def load_treebank(version: int, state: _State) -> Treebank:
    _check(version)
    return Treebank._restore(*state)
