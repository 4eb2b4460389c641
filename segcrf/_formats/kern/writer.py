"""Write **kern with a spine of chords, of Roman numerals, or both."""

from collections.abc import Sequence

from segcrf._formats.kern.chord_spine import Label, has_spine, with_spine, without_spines
from segcrf._formats.kern.label_tokens import chord_token, numeral_token
from segcrf._formats.kern.score import new_score
from segcrf._formats.notation.sheet import lay_out
from segcrf._formats.write import Labels, Options
from segcrf._formats.writing.changes import Change, chord_changes, key_letter
from segcrf._formats.writing.original import original_file
from segcrf._music.analysis import Analysis

_REPLACED = {"**harm": ("**harm", "**rhrm"), "**mxhm": ("**mxhm", "**harte")}


def render(analysis: Analysis, options: Options) -> bytes:
    name, original = analysis.piece.name, original_file(analysis.piece, "kern")
    if original is None:
        sheet = lay_out(analysis)
        data, changes = new_score(sheet), sheet.changes
    else:
        data, changes = original.data, chord_changes(analysis)
    spines = _spines(changes, options.labels)
    if original is not None and options.replace:
        data = without_spines(data, name, [old for new in spines for old in _REPLACED[new]])
    for type, labels in spines.items():
        if original is None or not has_spine(data, name, type, labels):
            data = with_spine(data, name, type, labels)
    return data


def _spines(changes: Sequence[Change], labels: Labels) -> dict[str, list[Label]]:
    spines = {}
    if labels != "chords":
        spines["**harm"] = [
            Label(quarter, numeral_token(numeral), f"*{key_letter(key, '-')}:" * opens_key)
            for quarter, _, key, numeral, opens_key in changes
        ]
    if labels != "numerals":
        spines["**mxhm"] = [Label(change.quarter, chord_token(change.chord)) for change in changes]
    if labels == "both":
        spines["**mxhm"][0] = spines["**mxhm"][0]._replace(interpretation="*above")
    return spines
