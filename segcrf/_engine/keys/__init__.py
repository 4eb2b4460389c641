"""Find the local keys of a piece, behind the chords of any model."""
