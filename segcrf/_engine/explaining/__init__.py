"""Why a model chose a chord: its own scores, taken apart and put into words."""
