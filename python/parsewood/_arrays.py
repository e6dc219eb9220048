"""Arrays of span scores on their way to the extension module. Nested lists need no NumPy."""

import struct
from collections.abc import Iterable
from typing import Any, NamedTuple


class Packed(NamedTuple):
    """An array as little-endian doubles, with the last axis fastest."""

    shape: tuple[int, ...]
    cells: bytes


def labels_of(labels: Iterable[str | None]) -> list[str | None]:
    """The labels of an array's last axis, which must have an order."""
    if isinstance(labels, str | set | frozenset):
        raise TypeError(f"labels must be a sequence of labels, not a {type(labels).__name__}")
    return list(labels)


def pack(scores: Any) -> Packed:
    """Takes a NumPy array, anything that NumPy converts to one, or nested lists."""
    if isinstance(scores, Packed):
        return scores
    if not isinstance(scores, list | tuple):
        import numpy

        array = numpy.asarray(scores).astype("<f8", casting="same_kind", copy=False)
        return Packed(array.shape, array.tobytes())
    shape, cells = [len(scores)], list(scores)
    while cells and hasattr(cells[0], "__len__") and not isinstance(cells[0], str):
        shape.append(len(cells[0]))
        if any(not hasattr(row, "__len__") or len(row) != shape[-1] for row in cells):
            raise ValueError("the rows of the scores differ in length")
        cells = [cell for row in cells for cell in row]
    try:
        return Packed(tuple(shape), struct.pack(f"<{len(cells)}d", *cells))
    except struct.error:
        raise TypeError("the scores must be numbers") from None
