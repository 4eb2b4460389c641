"""DCML's tables of notes, measures and harmonies."""
