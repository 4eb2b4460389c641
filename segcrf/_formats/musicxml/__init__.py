"""MusicXML: notes, chord symbols as labels, and the writer."""
