"""The words that MusicXML's ``<kind>`` and Humdrum's ``**mxhm`` have for chords."""

from segcrf._music.chords.kinds import KINDS

KIND_DEGREES = {
    **{
        word: KINDS[kind].degrees
        for word, kind in {
            "major": "maj",
            "minor": "min",
            "augmented": "aug",
            "diminished": "dim",
            "dominant": "7",
            "dominant-seventh": "7",
            "major-seventh": "maj7",
            "minor-seventh": "min7",
            "diminished-seventh": "dim7",
            "half-diminished": "hdim7",
            "major-minor": "minmaj7",
            "major-sixth": "maj6",
            "minor-sixth": "min6",
            "suspended-second": "sus2",
            "suspended-fourth": "sus4",
            "power": "5",
            "Neapolitan": "maj",
            "Italian": "it6",
            "French": "fr6",
            "German": "ger6",
        }.items()
    },
    **{
        f"{word}-{height}": (*KINDS[kind].degrees, *extensions.split())
        for word, kind in (("dominant", "7"), ("major", "maj7"), ("minor", "min7"))
        for height, extensions in (("ninth", "9"), ("11th", "9 11"), ("13th", "9 11 13"))
    },
    "augmented-seventh": ("1", "3", "#5", "b7"),
    "Tristan": ("1", "#4", "#6", "#9"),
    "pedal": ("1",),
    "other": ("1",),
}
