import warnings

import pytest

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
    """Read text or bytes as a file. Any warning but segcrf's own is an error."""

    def read_content(content, **options):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", segcrf.SegcrfWarning)
            return segcrf.read(saved(content), **options)

    return read_content
