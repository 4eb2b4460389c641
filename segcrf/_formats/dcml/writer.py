"""Write the keys and numerals as one of DCML's tables of harmonies."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from segcrf._formats.dcml.chord_label import chord_label, degree_label
from segcrf._formats.notation.barring import barred_changes, measure_index
from segcrf._formats.write import Options
from segcrf._formats.writing.changes import Change, key_letter
from segcrf._formats.writing.fields import decimal
from segcrf._music.analysis import Analysis
from segcrf._music.chords.scales import Scale

_COLUMNS = """
    mc mn quarterbeats quarterbeats_all_endings duration_qb mc_onset mn_onset timesig staff voice
    label globalkey localkey pedal chord special numeral form figbass changes relativeroot cadence
    phraseend chord_type globalkey_is_minor localkey_is_minor chord_tones added_tones root bass_note
    annotator
""".split()  # noqa: SIM905


def render(analysis: Analysis, options: Options) -> bytes:
    rows = ([str(row.get(column, "")) for column in _COLUMNS] for row in _rows(analysis))
    return "".join("\t".join(row) + "\n" for row in (_COLUMNS, *rows)).encode()


def _rows(analysis: Analysis) -> Iterator[dict[str, object]]:
    changes, measures, end = barred_changes(analysis)
    ends = [*(change.quarter for change in changes[1:]), end]
    lengths = [end - change.quarter for change, end in zip(changes, ends, strict=True)]
    home = key = _global_key(changes, lengths)
    for change, length in zip(changes, lengths, strict=True):
        index = measure_index(measures, change.quarter)
        measure, label = measures[index], chord_label(change.numeral)
        local = degree_label(change.key.tonic, home, is_minor=change.key.is_minor)
        prefix = f"{key_letter(home)}." * (change is changes[0]) + f"{local}." * (change.key != key)
        key = change.key
        yield {
            "mc": index + 1,
            "mn": measure.number,
            "quarterbeats": change.quarter,
            "quarterbeats_all_endings": change.quarter,
            "duration_qb": decimal(float(length)),
            "mc_onset": (change.quarter - measure.start) / 4,
            "mn_onset": (change.quarter - measure.start + measure.missing) / 4,
            "timesig": f"{measure.meter.numerator}/{measure.meter.denominator}",
            "staff": 1,
            "voice": 1,
            "label": prefix + label.chord,
            "globalkey": key_letter(home),
            "localkey": local,
            "globalkey_is_minor": int(home.is_minor),
            "localkey_is_minor": int(key.is_minor),
            **label._asdict(),
            "annotator": "segcrf",
        }


def _global_key(changes: Sequence[Change], lengths: Sequence[Fraction]) -> Scale:
    """Return the first key or the last, whichever holds for longer in all."""
    pairs = list(zip(changes, lengths, strict=True))
    return max(
        (changes[0].key, changes[-1].key),
        key=lambda key: sum(length for change, length in pairs if change.key == key),
    )
