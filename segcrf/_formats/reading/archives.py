"""Read the members of a zip archive, within the limits."""

import zipfile
import zlib

from segcrf._formats.reading import limits
from segcrf._support.errors import ReadError

ZIP_MARK = b"PK"
ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)


def read_member(archive: zipfile.ZipFile, member: str, name: str) -> bytes:
    """Unpack one member, within the limit on size."""
    entry = archive.getinfo(member)
    limits.check_size(name, entry.file_size, limits.MAX_BYTES, "is, unpacked,")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # Only these two are unpacked in bounded steps, and MusicXML allows no others.
        raise ReadError(f"{name}: is compressed by another method than deflate")
    with archive.open(entry) as stream:
        return stream.read(entry.file_size)
