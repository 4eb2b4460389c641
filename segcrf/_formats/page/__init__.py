"""One HTML file that shows, explains and plays an analysis, and needs nothing else."""
