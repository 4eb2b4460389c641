"""The paper's experiments, and the recipes of the bundled models."""
