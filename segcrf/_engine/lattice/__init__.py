"""Inference over segment scores, on top of the compiled core. Knows no music."""
