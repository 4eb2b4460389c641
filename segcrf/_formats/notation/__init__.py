"""Turn bare notes into notation: staves, voices, note values and ties, for any score format."""
