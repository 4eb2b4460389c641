"""Call the other libraries. None of them is a dependency of segcrf."""

from collections.abc import Callable

from .numpy_lattice import Floats

# A program that reads and labels MIDI files. It imports nothing of segcrf.
CHORDER = """
import sys, chorder, miditoolkit
for path in sys.argv[1:]:
    song = miditoolkit.MidiFile(path)
    song.instruments = song.instruments[:1]  # the second track holds the answers
    chorder.Dechorder.dechord(song)
"""

# Each returns a call to time, for Viterbi or for marginals.


def flash_semicrf(scores: Floats, transitions: Floats, marginals: bool) -> Callable[[], object]:
    """It takes only scores that add up over events, so it gets an easier problem of the size."""
    import torch
    from flash_semicrf.streaming import semi_crf_streaming_forward

    n_events, max_length, n_labels = scores.shape
    sums = torch.cat([torch.zeros(1, n_labels), torch.tensor(scores[:, 0]).cumsum(0)])[None]
    rest = torch.tensor(transitions), torch.tensor(scores[0]), torch.tensor([n_events]), max_length

    def call() -> None:
        given = sums.clone().requires_grad_(marginals)
        total = semi_crf_streaming_forward(
            given, *rest, "log" if marginals else "max", use_triton=False
        )
        if marginals:
            total.sum().backward()

    return call


def torch_struct(scores: Floats, transitions: Floats, marginals: bool) -> Callable[[], object]:
    """It gets only 12 labels: for 144, its (max_length × n_labels)³ floats are 95 GB an event."""
    import torch
    from torch_struct import LogSemiring, MaxSemiring, SemiMarkov

    edges = torch.tensor(scores[..., :12, None]) + torch.tensor(transitions[:12, :12]).T
    edges = torch.cat([edges[:, :1], edges], dim=1)[None]  # it has a slot for length 0

    def call() -> None:
        SemiMarkov(LogSemiring if marginals else MaxSemiring).marginals(edges.clone())

    return call
