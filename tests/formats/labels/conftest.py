import pytest
from support.annotated import CADENCE, chords_of, write

import segcrf


@pytest.fixture
def score(tmp_path):
    return write(tmp_path / "cadence.krn", CADENCE)


@pytest.fixture
def labels(score, tmp_path):
    """Read this content as a file of labels, by default for the cadence."""

    def read(content, music=None, **options):
        piece = segcrf.read(score if music is None else write(tmp_path / "music", music))
        return chords_of(segcrf.read_labels(write(tmp_path / "a.lab", content), piece, **options))

    return read


@pytest.fixture
def embedded(tmp_path):
    """Read the chords inside a file with this content."""

    def read(content, **options):
        path = write(tmp_path / "music", content)
        return chords_of(segcrf.read_annotated(path, **options).annotations)

    return read
