"""The model file: a ZIP of one JSON description and NumPy arrays, as `numpy.load` reads it.

Version 2 only adds to version 1: further arrays of the encoder, and a key finder. So whatever reads
the contents goes by what is there, and not by the version.
"""

import io
import json
import math
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from segcrf._support.errors import ModelError

FORMAT = "segcrf-model"
VERSION = 2
MAX_UNPACKED_BYTES = 256 << 20
_DESCRIPTION = "description.json"


class Contents(NamedTuple):
    """All that a model file holds."""

    description: dict[str, Any]
    arrays: Mapping[str, NDArray[Any]]


def pack(contents: Contents) -> bytes:
    """Return the file's bytes. Equal contents give equal bytes."""
    description = {"format": FORMAT, "version": VERSION, **contents.description}
    members = {_DESCRIPTION: json.dumps(description, indent=1, allow_nan=False).encode()}
    for name, array in contents.arrays.items():
        np.save(buffer := io.BytesIO(), np.ascontiguousarray(array), allow_pickle=False)
        members[f"{name}.npy"] = buffer.getvalue()
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def unpack(source: Path | io.BytesIO, name: str) -> Contents:
    """Return what a file holds. Errors call it `name`."""
    try:
        with zipfile.ZipFile(source) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise ModelError(
                    f"{name}: unpacks to over {MAX_UNPACKED_BYTES >> 20} MB, the limit"
                )
            description = _read_description(archive, name)
            members = [member for member in archive.namelist() if member.endswith(".npy")]
            return Contents(description, {m[:-4]: _read_array(archive.read(m)) for m in members})
    except ModelError:
        raise
    except (PermissionError, IsADirectoryError) as error:
        raise ModelError(f"{name}: cannot be opened: {error.strerror}") from None
    except Exception as error:  # zipfile, zlib, json and NumPy have a dozen ways to object
        raise ModelError(f"{name}: is not a model file, or is damaged ({error})") from None


def _read_description(archive: zipfile.ZipFile, name: str) -> dict[str, Any]:
    is_there = _DESCRIPTION in archive.namelist()
    description = json.loads(archive.read(_DESCRIPTION)) if is_there else None
    if not isinstance(description, dict) or description.pop("format", None) != FORMAT:
        raise ModelError(f"{name}: is not a segcrf model")
    version = description.pop("version", None)
    if type(version) is not int or version < 1:
        raise ValueError(f"its format version is {version!r}")
    if version > VERSION:
        raise ModelError(
            f"{name}: is in the newer model format {version}, and this segcrf reads up to "
            f"{VERSION}; upgrade segcrf"
        )
    return description


def _read_array(data: bytes) -> NDArray[Any]:
    """Read numbers, trusting the header's shape only as far as the data bears it out."""
    stream = io.BytesIO(data)
    np.lib.format.read_magic(stream)
    shape, is_fortran, dtype = np.lib.format.read_array_header_1_0(stream)
    if dtype.kind not in "fiub" or math.prod(shape) * dtype.itemsize != len(data) - stream.tell():
        raise ValueError("an array is not numbers of the stated shape")
    array = np.frombuffer(data, dtype, offset=stream.tell())
    if not (np.abs(array.astype(np.float64)) < 1e9).all():
        raise ValueError("an array holds NaN or absurd values")
    return array.reshape(shape, order="F" if is_fortran else "C")
