"""MIDI: notes, a track of chords as labels, and the writer."""
