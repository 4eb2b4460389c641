"""From a piece to its analysis: features, encoder, lattice, models and reasons. No formats."""
