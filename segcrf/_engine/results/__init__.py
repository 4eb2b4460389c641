"""Results: decoded labels turned into timed, spelled chords. Knows no weights and no formats."""
