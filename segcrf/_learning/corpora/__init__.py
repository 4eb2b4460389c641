"""The public corpora: their facts, their defects, their splits, and fetching them."""
