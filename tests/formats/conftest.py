import warnings

import pytest
from support.pieces import music_of

import segcrf


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file, and return its path."""

    def save(content, name="piece"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    """Read text or bytes as a file. Both parsers must agree, and only segcrf may warn."""

    def read_content(content, **options):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", segcrf.SegcrfWarning)
            path = saved(content)
            piece = segcrf.read(path, **options)
            assert music_of(segcrf.read(path, **{**options, "parser": "direct"})) == music_of(piece)
            return piece

    return read_content
