"""Other libraries' objects, and arrays of notes."""
