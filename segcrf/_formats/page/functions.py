"""Sort chords by what they do in their key, which gives them their colours on the page."""

from segcrf._music.chords.numerals import Numeral
from segcrf._music.chords.spelling import degree_fifths

_IN_BOTH = {"tonic": "1", "subdominant": "b2 2 4", "dominant": "5 7"}
_BY_DEGREE = {
    is_minor: {
        degree_fifths(degree): function
        for function, degrees in {**_IN_BOTH, "mediant": mediants}.items()
        for degree in degrees.split()
    }
    for is_minor, mediants in ((False, "3 6"), (True, "b3 b6"))
}
_NEAPOLITAN = degree_fifths("b2")


def function_of(numeral: Numeral | None) -> str:
    """Return tonic, mediant, subdominant, dominant, applied or other; nothing for no chord."""
    if numeral is None:
        return ""
    if numeral.is_applied:
        return "applied"
    if numeral.stack.augmented_sixth:
        return "subdominant"
    is_tritone_substitute = numeral.degree == _NEAPOLITAN and numeral.stack.is_dominant_seventh
    if numeral.is_cadential or is_tritone_substitute:
        return "dominant"
    return _BY_DEGREE[numeral.key.is_minor].get(numeral.degree, "other")
