"""Write **kern with a spine of chords."""

from segcrf._formats.kern.chord_spine import has_spine, with_spine, without_symbols
from segcrf._formats.kern.score import new_score
from segcrf._formats.notation.sheet import lay_out
from segcrf._formats.write import Options
from segcrf._formats.writing.changes import chord_changes
from segcrf._formats.writing.original import original_file
from segcrf._music.analysis import Analysis


def render(analysis: Analysis, options: Options) -> bytes:
    name, original = analysis.piece.name, original_file(analysis.piece, "kern")
    if original is None:
        sheet = lay_out(analysis)
        return with_spine(new_score(sheet), name, sheet.changes)
    changes = chord_changes(analysis)
    if options.replace:
        return with_spine(without_symbols(original.data, name), name, changes)
    if has_spine(original.data, name, changes):
        return original.data
    return with_spine(original.data, name, changes)
