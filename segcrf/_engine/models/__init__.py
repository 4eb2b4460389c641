"""Models: weights that score segments, and the files that keep them. Knows no music formats."""
