"""What every reader of labels needs: measures, units of time and a timeline."""
