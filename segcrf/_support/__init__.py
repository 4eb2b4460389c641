"""Errors, atomic files, progress, job counts and the cluster client. Knows no music."""
