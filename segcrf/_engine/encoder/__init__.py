"""The encoder: a small network that scores each event from the music around it."""
