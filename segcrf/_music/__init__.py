"""Plain data and theory: pieces, events, chords and analyses. Knows no formats and no weights."""
