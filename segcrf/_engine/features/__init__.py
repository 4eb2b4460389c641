"""Feature templates and figuration, compiled into arrays. Knows nothing of the lattice."""
