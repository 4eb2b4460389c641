"""Defaults and choices that the command's help must know without importing anything heavy."""

from typing import Literal, get_args

DEFAULT_MODEL = "general"

Parser = Literal["partitura", "direct"]
PARSERS: tuple[Parser, ...] = get_args(Parser)

Detail = Literal["triads", "sevenths", "full"]
DETAILS: tuple[Detail, ...] = get_args(Detail)

# The files of a folder that are taken for music.
MUSIC_EXTENSIONS = (
    *(".musicxml", ".xml", ".mxl"),
    *(".krn", ".kern"),
    *(".mid", ".midi", ".smf", ".kar", ".rmi"),
    *(".mei", ".match", ".mscz", ".mscx"),
)
