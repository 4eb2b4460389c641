"""Train and adapt the key finder."""
