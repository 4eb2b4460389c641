"""What every reader of notes needs: limits, text, measures, parts and the arrays of a piece."""
