"""What a user may type on the page as a chord.

The page cannot call `parse_chord`. So it takes the common spellings, all of which that reads.
"""

_NOTE = "[A-G](?:##?(?!#)|bb?(?!b)|(?![#b]))"  # takes every accidental, as the parser does
_HEIGHT = "(?:6/9|69|6|7|9|11|13)"
_KIND = (
    f"(?:(?:m|min|-)(?:maj7|M7|maj9|M9|[(]maj7[)]|{_HEIGHT})?|(?:maj|M)(?:7|9|11|13)?|"
    f"(?:dim|o|ø|aug|[+])7?|{_HEIGHT})"
)
_CHANGE = "(?:[b#](?:5|9|11|13)|add[b#]?(?:2|4|6|9|11|13)|sus[24]?|no[35])"
_CHANGES = f"{_CHANGE}*(?:[(]{_CHANGE}(?:,{_CHANGE})*[)])?"
# In the syntax that Python and JavaScript share.
TYPED_CHORD = (
    f"^(?:N|N[.]C[.]|{_NOTE}(?:5|7alt|(?:It|Fr|Ger)[+]?6|{_KIND}?{_CHANGES})(?:/{_NOTE})?)$"
)
