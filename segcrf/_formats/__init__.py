"""From files and objects to pieces and labels, and from an analysis back to a file."""
