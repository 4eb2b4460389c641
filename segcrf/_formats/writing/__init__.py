"""What every writer needs: chord changes, spelled notes and the file that was read."""
