"""Chords as data: spelling, qualities, names and vocabularies. Knows no files or weights."""
