"""The model `dcml` for segcrf, which finds it through the entry point ``segcrf.models``."""

from pathlib import Path

MODEL_FILE = Path(__file__).with_name("dcml.npz")
