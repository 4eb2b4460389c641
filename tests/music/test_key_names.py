import pytest

from segcrf import ArgumentError
from segcrf._music.key_names import parse_key


@pytest.mark.parametrize(
    ("key", "names"),
    [
        ("Eb:major", "Eb:major, Eb:maj, Eb, E♭ Major, E-:, eb major, E-flat major, EbM, Eb_major"),
        ("F#:minor", "F#:minor, F#:min, f#, f#:, F#m, F sharp minor, F♯ MINOR"),
        ("Bb:minor", "bb, b-, Bbm"),
        ("B:minor", "b, Bm"),
    ],
)
def test_ways_of_naming_a_key(key, names):
    assert {str(parse_key(name)) for name in names.split(", ")} == {key}


@pytest.mark.parametrize("name", ["", "H", "C:dorian", "C7", "major", "C#b"])
def test_other_text_is_refused(name):
    with pytest.raises(ArgumentError, match="is not a key"):
        parse_key(name)
