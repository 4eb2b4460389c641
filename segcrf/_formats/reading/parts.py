"""Choose parts by name or number."""

import dataclasses
from collections.abc import Iterable, Sequence
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from segcrf._formats.reading import limits
from segcrf._formats.reading.decoding import one_line
from segcrf._music.piece import Piece
from segcrf._support.errors import ArgumentError, ReadError

Parts = str | int | Iterable[str | int] | None
Wanted = tuple[str | int, ...] | None

_MOST_LISTED = 30


def wanted_parts(parts: Parts) -> Wanted:
    """Check a caller's `parts`, and return them as a tuple, or None for all."""
    if parts is None:
        return None
    wanted = (
        tuple(parts) if isinstance(parts, Iterable) and not isinstance(parts, str) else (parts,)
    )
    if not wanted or not all(_is_name_or_number(part) for part in wanted):
        raise ArgumentError(f"parts must be names, or numbers from 1, not {parts!r}")
    return tuple(part if isinstance(part, str) else int(part) for part in wanted)


def chosen_indices(name: str, part_names: Sequence[str], wanted: Wanted) -> list[int]:
    """Return the indices of the `wanted` parts, in the piece's order.

    A name chooses every part of that name, in any case. Digits that are no name are a number.

    >>> chosen_indices("trio.mid", ["Violin", "Cello", "Piano"], ("piano", "1"))
    [0, 2]
    """
    limits.check_count(name, len(part_names), limits.MAX_PARTS, "parts")
    if wanted is None:
        return list(range(len(part_names)))
    chosen: set[int] = set()
    for part in wanted:
        key = one_line(str(part)).casefold()
        named = [index for index, known in enumerate(part_names) if known.casefold() == key]
        numbered = [index for index in range(len(part_names)) if str(index + 1) == key]
        found = named if named and isinstance(part, str) else numbered
        if not found:
            raise ReadError(f"{name}: has no part {part!r}; its parts are {_listed(part_names)}")
        chosen.update(found)
    return sorted(chosen)


def with_parts(piece: Piece, wanted: Wanted) -> Piece:
    """Return `piece` with only the `wanted` parts, on the same timeline."""
    if wanted is None:
        return piece
    chosen = chosen_indices(piece.name, piece.part_names, wanted)
    notes = _rows_of(piece.notes, chosen)
    if not len(notes):
        raise ReadError(f"{piece.name}: has no pitched notes in the chosen parts")
    return dataclasses.replace(
        piece,
        notes=notes,
        pedals=_rows_of(piece.pedals, chosen),
        velocities=piece.velocities[np.isin(piece.notes["part"], chosen)]
        if len(piece.velocities)
        else piece.velocities,
        programs=tuple(piece.programs[index] for index in chosen) if piece.programs else (),
        part_names=tuple(piece.part_names[index] for index in chosen),
    )


def listed(entries: list[str]) -> str:
    """Return entries about parts for a message, with the middle of a long list left out."""
    if len(entries) > _MOST_LISTED:
        entries = [*entries[: _MOST_LISTED - 1], "...", entries[-1]]
    return ", ".join(entries) or "none"


def _rows_of(rows: NDArray[np.void], chosen: list[int]) -> NDArray[np.void]:
    kept = rows[np.isin(rows["part"], chosen)]
    kept["part"] = np.searchsorted(chosen, kept["part"])
    return kept


def _is_name_or_number(part: object) -> bool:
    if isinstance(part, str):
        return bool(part.strip())
    return isinstance(part, Integral) and not isinstance(part, bool) and int(part) >= 1


def _listed(part_names: Sequence[str]) -> str:
    return listed([f"{n} ({known})" if known else str(n) for n, known in enumerate(part_names, 1)])
