"""Fit weights to annotated pieces. Knows no formats."""
