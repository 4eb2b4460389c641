"""Play charts whose chords are known, to teach a model what annotators seldom write.

    chart → parts (bass, comping, melody) → recording

Everything is drawn from one `random.Random`, so a seed gives the same pieces.
"""
