"""Make compressed MusicXML: a zip archive that holds a score."""

import io
import zipfile

from segcrf._formats.musicxml.tree import CONTAINER, ZIP_ERRORS, read_member, score_member
from segcrf._formats.musicxml.tree import unpacked as unpacked
from segcrf._formats.reading import limits
from segcrf._formats.reading.source import ZIP_MARK, ScoreFile
from segcrf._support.errors import ReadError

_SCORE = "score.musicxml"
_CONTENTS = f"""<?xml version="1.0" encoding="UTF-8"?>
<container>
  <rootfiles>
    <rootfile full-path="{_SCORE}" media-type="application/vnd.recordare.musicxml+xml"/>
  </rootfiles>
</container>
"""


def packed(score: bytes, original: ScoreFile | None) -> bytes:
    """Return an archive of `score`, with all else that the `original` archive holds."""
    if original is not None and original.data.startswith(ZIP_MARK):
        members = _members_with(score, original)
    else:
        members = [
            (zipfile.ZipInfo("mimetype"), b"application/vnd.recordare.musicxml"),
            (zipfile.ZipInfo(CONTAINER), _CONTENTS.encode()),
            (zipfile.ZipInfo(_SCORE), score),
        ]
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for entry, data in members:
            is_stored = entry.filename == "mimetype"  # as the standard demands
            archive.writestr(entry, data, zipfile.ZIP_STORED if is_stored else zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _members_with(score: bytes, file: ScoreFile) -> list[tuple[zipfile.ZipInfo, bytes]]:
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            entries = {entry.filename: entry for entry in archive.infolist()}
            size = sum(entry.file_size for entry in entries.values())
            limits.check_size(file.name, size, limits.MAX_BYTES, "is, unpacked,")
            own = score_member(archive, file.name)
            return [
                (entry, score if name == own else read_member(archive, name, file.name))
                for name, entry in entries.items()
            ]
    except ZIP_ERRORS:
        raise ReadError(
            f"{file.name}: holds a damaged file beside its score; write .musicxml instead"
        ) from None
