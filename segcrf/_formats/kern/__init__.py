"""Humdrum: **kern notes, spines of labels, and the writer."""
