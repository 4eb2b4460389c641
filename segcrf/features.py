"""Describe features and chord qualities of your own, to pass to `segcrf.train`."""

from segcrf._engine.features.paper import FEATURE_FAMILIES
from segcrf._engine.features.template import Template
from segcrf._music.chords.vocabulary import Quality

__all__ = ["FEATURE_FAMILIES", "Quality", "Template"]
