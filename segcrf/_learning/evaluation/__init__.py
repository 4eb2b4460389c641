"""Score a system's chords against reference chords. Knows no file formats."""
