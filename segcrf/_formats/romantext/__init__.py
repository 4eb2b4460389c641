"""RomanText analyses."""
