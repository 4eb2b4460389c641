"""Write tiny scores for the tests of the readers, and list what was read from them."""

import io
import struct
import zipfile


def notes_of(piece):
    """Return the sorted (onset, duration, pitch) of a piece, in quarters."""
    ticks = piece.ticks_per_quarter
    return sorted(
        (round(onset / ticks, 4), round((end - onset) / ticks, 4), pitch)
        for onset, end, pitch in piece.notes[["onset_tick", "end_tick", "pitch"]].tolist()
    )


def measures_of(piece):
    """Return each measure's (start, number, meter, missing quarters)."""
    ticks = piece.ticks_per_quarter
    return [
        (start / ticks, number, f"{numerator}/{denominator}", missing / ticks)
        for start, number, numerator, denominator, missing in piece.measures.tolist()
    ]


def tempos_of(piece):
    return [(tick / piece.ticks_per_quarter, tempo) for tick, tempo in piece.tempos.tolist()]


def kern(*lines):
    """Return a kern file, its spines ended, from lines with `` | `` between columns."""
    rows = [line.split(" | ") for line in lines]
    return "".join("\t".join(row) + "\n" for row in [*rows, ["*-"] * len(rows[-1])])


def note(name, duration, more="", before=""):
    """Return a MusicXML note such as ``F#4`` or ``Bb3``, or a rest for ``r``."""
    alter = name.count("#") - name.count("b")
    pitch = (
        f"<pitch><step>{name[0]}</step><alter>{alter}</alter><octave>{name[-1]}</octave></pitch>"
    )
    head = "<rest/>" if name == "r" else pitch
    return f"<note>{before}{head}<duration>{duration}</duration>{more}</note>"


def backup(duration):
    return f"<backup><duration>{duration}</duration></backup>"


def attributes(divisions=1, meter="4/4", more=""):
    beats, unit = meter.split("/")
    time = f"<time><beats>{beats}</beats><beat-type>{unit}</beat-type></time>"
    return f"<attributes><divisions>{divisions}</divisions>{time}{more}</attributes>"


def musicxml(*parts, head=""):
    """Return a partwise score. A part is a list of measures' contents, or a dict by number."""
    names, bodies = [], []
    for index, part in enumerate(parts, 1):
        numbered = part.items() if isinstance(part, dict) else enumerate(part, 1)
        measures = "\n".join(f'<measure number="{n}">{body}</measure>' for n, body in numbered)
        names.append(f'<score-part id="P{index}"><part-name>Part {index}</part-name></score-part>')
        bodies.append(f'<part id="P{index}">\n{measures}\n</part>')
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<score-partwise>{head}\n'
        f"<part-list>{''.join(names)}</part-list>\n{''.join(bodies)}\n</score-partwise>\n"
    )


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def mxl(text):
    container = '<container><rootfiles><rootfile full-path="a/b.xml"/></rootfiles></container>'
    return zipped({"META-INF/container.xml": container, "cover.xml": "<a/>", "a/b.xml": text})


def on(tick, pitch, channel=0):
    return tick, bytes([0x90 | channel, pitch, 80])


def off(tick, pitch, channel=0):
    return tick, bytes([0x80 | channel, pitch, 0])


def played(*notes, channel=0):
    """Return the events of (onset tick, end tick, pitch) notes."""
    return [e for a, b, pitch in notes for e in (on(a, pitch, channel), off(b, pitch, channel))]


def control(tick, number, value, channel=0):
    return tick, bytes([0xB0 | channel, number, value])


def program(tick, number, channel=0):
    return tick, bytes([0xC0 | channel, number])


def sysex(tick, digits):
    """Return the message that has these hexadecimal digits between F0 and F7."""
    body = bytes.fromhex(digits) + b"\xf7"
    return tick, bytes([0xF0, len(body)]) + body


def meta(tick, kind, body):
    return tick, bytes([0xFF, kind, len(body)]) + body


def tempo(tick, quarters_per_minute):
    return meta(tick, 0x51, round(60e6 / quarters_per_minute).to_bytes(3, "big"))


def time_signature(tick, numerator, denominator):
    return meta(tick, 0x58, bytes([numerator, denominator.bit_length() - 1, 24, 8]))


def midi(*tracks, division=480, kind=1):
    """Return a MIDI file whose tracks are lists of (tick, bytes), in any order of ticks."""
    chunks = [b"MThd" + struct.pack(">IHHh", 6, kind, len(tracks), division)]
    for events in tracks:
        parts, previous = [], 0
        for tick, event in sorted(events, key=lambda event: event[0]):
            parts += [_variable_length(tick - previous), event]
            previous = tick
        body = b"".join(parts) + b"\0\xff\x2f\0"
        chunks.append(b"MTrk" + struct.pack(">I", len(body)) + body)
    return b"".join(chunks)


def _variable_length(number):
    groups = [number & 0x7F]
    while number := number >> 7:
        groups.append(number & 0x7F | 0x80)
    return bytes(reversed(groups))
