"""A made-up piece in DCML's tables: an upbeat and two measures of 2/4, in G major and E minor."""

from support.annotated import lab, write


def table(header, *rows):
    """Join rows whose cells stand between spaces, with a dot for an empty one."""
    return lab([["" if cell == "." else cell for cell in row.split()] for row in (header, *rows)])


MEASURES = table("mc mn keysig timesig act_dur", "1 0 1 2/4 1/4", "2 1 1 2/4 1/2", "3 2 1 2/4 1/2")
NOTES = table(
    "mc mc_onset staff duration gracenote tied tpc midi chord_id",
    *("1 0 2 1/4 . . 2 50 0", "1 0 1 1/4 . . 6 66 1"),
    *("2 0 1 0 grace8 . 3 69 2", "2 0 2 1/2 . . 1 55 3", "2 0 1 1/2 . 1 5 71 4"),
    *("3 0 2 1/4 . . 9 51 5", "3 0 1 1/2 . -1 5 71 6", "3 1/4 2 1/4 . . 4 52 7"),
)
HARMONIES = table(
    "mc mc_onset quarterbeats globalkey localkey chord",
    *("1 0 0 G I V", "2 0 1 G I I", "2 1/4 2 G I .", "3 0 3 G vi V6", "3 1/4 4 G vi i"),
)
TABLES = {"notes": NOTES, "measures": MEASURES, "harmonies": HARMONIES}
CHORDS = [(0, 1, "D"), (1, 3, "G"), (3, 4, "B/D#"), (4, 5, "Em")]
KEYS = [(0, 3, "G:major"), (3, 5, "E:minor")]


def write_corpus(folder, name="air", **tables):
    """Write the piece, with any other `tables`, and return the path of its notes."""
    for kind, text in (TABLES | tables).items():
        write(folder / kind / f"{name}.{kind}.tsv", text)
    return folder / "notes" / f"{name}.notes.tsv"


def keys_of(annotated):
    return [(start, end, str(key)) for start, end, key in annotated.keys]
