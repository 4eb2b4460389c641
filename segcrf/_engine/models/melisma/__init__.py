"""The root finder of Melisma (Temperley and Sleator, 1999), a baseline of preference rules."""
