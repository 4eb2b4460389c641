import dataclasses

import numpy as np
import pytest
from support.context import random_encoder
from support.music import block_chords, piece_of, random_notes

from segcrf._engine.encoder.inputs import CHANNELS, N_INPUTS, Inputs
from segcrf._engine.encoder.network import Encoder, Logits, sigmoid, softmax, weight_shapes
from segcrf._engine.encoder.voicing import Evidence, choose_voicings
from segcrf._learning.training.backprop import Backprop
from segcrf._music.chords.vocabulary import build_vocabulary
from segcrf._music.events import cut_events


def inputs_of(piece):
    events = cut_events(piece)
    return Inputs(events).window(0, len(events))


def random_inputs(n_events):
    return np.random.default_rng(1).random((12, N_INPUTS, n_events), dtype=np.float32)


def torch_logits(torch, weights, dilations, inputs, kept):
    """The encoder as plain two-dimensional convolutions, with no Fourier transform."""
    functional = torch.nn.functional

    def normalised(state):
        return state / (state.square().mean((0, 1)) + 1e-4).sqrt()

    def convolved(kernel, state, dilation):
        wrapped = torch.cat([state[1:], state]).transpose(0, 1)
        padding = (0, dilation * (kernel.shape[2] // 2))
        kernel = kernel.flip(1).permute(0, 3, 1, 2)
        return functional.conv2d(wrapped, kernel, None, 1, padding, (1, dilation)).transpose(0, 1)

    state = weights["stem"] @ inputs
    for block, dilation in enumerate(dilations):
        mixed = convolved(weights[f"mix{block}"], normalised(state), dilation)
        hidden = functional.relu(mixed + weights[f"bias{block}"]) * kept[block]
        state = state + convolved(weights[f"back{block}"], hidden, 1)
    rows = weights["head"] @ normalised(state) + weights["head_bias"]
    chords = torch.cat([rows[:, 7:].transpose(0, 1).flatten(0, 1), rows[:, 1].mean(0)[None]])
    changes, keys = (rows[:, 2].mean(0), rows[:, 3].mean(0)), torch.cat([rows[:, 5], rows[:, 6]])
    return chords.T, rows[:, 0].T, *changes, rows[:, 4].T, keys.T


@pytest.mark.parametrize("n_events", [1, 3, 500])
def test_scores_and_gradients_are_those_of_pytorch(n_events):
    torch = pytest.importorskip("torch")
    encoder, inputs, generator = random_encoder(), random_inputs(n_events), np.random.default_rng(2)
    weights = {name: torch.tensor(w, requires_grad=True) for name, w in encoder.weights.items()}
    whole = torch_logits(torch, weights, encoder.dilations, torch.tensor(inputs), [1, 1])
    for ours, theirs in zip(encoder(inputs), whole, strict=True):
        np.testing.assert_allclose(ours, theirs.detach(), atol=1e-4)

    kept = generator.choice(np.float32([0, 1.25, 1.25]), (2, encoder.width, 1))
    gradient = Logits(*(generator.standard_normal(part.shape, np.float32) for part in whole))
    found = torch_logits(torch, weights, encoder.dilations, *map(torch.tensor, (inputs, kept)))
    sum((a * torch.tensor(b)).sum() for a, b in zip(found, gradient, strict=True)).backward()
    backprop = Backprop(encoder)
    backprop.add(inputs, lambda _: gradient, kept)
    for name, gradient in backprop.gradients().items():
        expected = weights[name].grad.numpy()
        np.testing.assert_allclose(gradient, expected, atol=1e-3 * np.abs(expected).max())


@pytest.mark.parametrize("n_events", [1, 47, 49, 700])
@pytest.mark.parametrize(("width", "dilations"), [(1, (1,)), (5, (3, 60, 256)), (24, (1, 16))])
def test_the_compiled_blocks_agree_with_numpy(vector_path, width, dilations, n_events):
    generator, inputs = np.random.default_rng(0), random_inputs(n_events)
    shapes = weight_shapes(2, width, len(dilations))
    weights = {name: generator.normal(0, 0.2, shape) for name, shape in shapes.items()}
    encoder, plain = Encoder(weights, dilations), []
    kept = np.ones((len(dilations), width, 1), dtype=np.float32)
    Backprop(encoder).add(inputs, lambda logits: plain.extend(logits) or logits, kept)
    for ours, theirs in zip(encoder(inputs), plain, strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-4)


@pytest.mark.parametrize("shift", [1, 5, 6])
def test_transposing_the_inputs_transposes_the_logits(shift):
    encoder, inputs = random_encoder(), random_inputs(20)
    plain, moved = encoder(inputs), encoder(np.roll(inputs, shift, axis=0))
    by_root = np.roll(plain.chords[:, :-1].reshape(20, -1, 12), shift, axis=2)
    np.testing.assert_allclose(moved.chords[:, :-1], by_root.reshape(20, -1), atol=1e-4)
    np.testing.assert_allclose(moved.chords[:, -1], plain.chords[:, -1], atol=1e-4)
    np.testing.assert_allclose(moved.basses, np.roll(plain.basses, shift, axis=1), atol=1e-4)
    np.testing.assert_allclose(moved.chord_changes, plain.chord_changes, atol=1e-4)


def test_inputs_mark_the_notes():
    inputs = inputs_of(piece_of([(0, 2, "E3"), (0, 1, "C4"), (0, 1, "C5"), (1, 1, "D5")]))

    def marked(channel):
        return [np.flatnonzero(event).tolist() for event in inputs[:, CHANNELS[channel]].T]

    assert marked("sounding") == [[0, 4], [2, 4]]
    assert marked("held") == [[], [4]]
    assert marked("lowest") == [[4], [4]]
    assert marked("lowest_struck") == [[4], [2]]
    assert marked("highest") == [[0], [2]]
    assert marked("stepped_to") == [[], [2]]
    assert marked("stepped_from") == [[0], []]
    assert inputs[0, CHANNELS["height"], 0] == pytest.approx((84 - 60 + 1) / 36)


def test_a_window_is_a_slice_of_the_whole():
    piece = piece_of(random_notes(0, quarters=60))
    window = Inputs(cut_events(piece)).window(17, 90)
    np.testing.assert_array_equal(window, inputs_of(piece)[..., 17:90])


def test_inputs_do_not_depend_on_the_size_of_a_tick():
    piece = piece_of(random_notes(3, quarters=30), meter=(6, 8))
    notes = piece.notes.copy()
    notes["onset_tick"] *= 40
    notes["end_tick"] *= 40
    finer = dataclasses.replace(piece, notes=notes, ticks_per_quarter=40 * piece.ticks_per_quarter)
    np.testing.assert_allclose(inputs_of(finer), inputs_of(piece), atol=1e-5)


def test_a_rest_has_no_notes():
    inputs = inputs_of(block_chords("C3 E4", "", "G3 B4"))
    assert np.isfinite(inputs).all()
    assert not inputs[:, : CHANNELS["around"], 1].any()


def voicings_of(chords, labels, basses, colours, changes, least_foreign_bass):
    events, tones = cut_events(block_chords(*chords)), build_vocabulary("maj").chord_tones
    evidence = Evidence(softmax(basses), np.float16(sigmoid(colours)), np.float32(changes))
    emphases = np.ones(len(events), dtype=np.float32)
    return choose_voicings(events, tones, np.array(labels), evidence, emphases, least_foreign_bass)


@pytest.mark.parametrize(
    ("fourth", "least_foreign_bass", "expected"),
    [("D3 G3 C4", 2, 7), ("D3 G3 C4", 0.6, 2), ("G3 C4 D4", 0.6, 7)],
)
def test_the_bass_changes_only_where_it_may_and_a_foreign_one_must_be_lowest(
    fourth, least_foreign_bass, expected
):
    logits = np.zeros((5, 12), dtype=np.float32)
    logits[np.arange(5), [0, 0, 0, 7, 11]] = 9
    logits[1:3, 4] = 9.5  # a slight preference
    logits[3, 2] = 12  # no chord tone
    chords, changes = ["C3 E3 G3"] * 3 + [fourth, "B2 G3"], [-1, -1, 1, -1, -1]
    found = voicings_of(
        chords, [0, 0, 0, 0, 7], logits, 0 * logits - 9, changes, least_foreign_bass
    )
    assert found.basses.tolist() == [0, 0, 4, expected, 11]


def test_a_colour_needs_a_majority_and_must_sound():
    basses, colours = np.zeros((3, 12), dtype=np.float32), np.full((3, 12), -9, dtype=np.float32)
    basses[:, 0] = colours[:2, 2] = colours[0, 5] = colours[:, 9] = 9
    found = voicings_of(["C3 E3 G3 D4 F4"] * 3, [0] * 3, basses, colours, [-1] * 3, 2)
    assert found.colours.tolist() == [1 << 2] * 3


def test_parts_instruments_and_touch_are_inputs_only_where_a_piece_has_them():
    piece = piece_of([(0, 1, "C2"), (0, 1, "E4"), (0, 1, "G4"), (0, 1, "B4")])
    assert not inputs_of(piece)[:, CHANNELS["lowest_part"] :].any()
    notes = piece.notes.copy()
    notes["part"] = [0, 1, 1, 1]
    velocities = np.uint8([60, 60, 60, 120])
    changes = {"notes": notes, "programs": (33, 48), "velocities": velocities, "is_played": True}
    inputs = inputs_of(dataclasses.replace(piece, **changes))[..., 0]
    for channel, classes in {
        **dict.fromkeys(("bass_program", "lowest_part", "solo_part"), (0,)),
        **dict.fromkeys(("pad_program", "chordal"), (4, 7, 11)),
        "loudness": (11,),
    }.items():
        assert tuple(np.flatnonzero(inputs[:, CHANNELS[channel]] > 0)) == classes, channel


def test_the_pulse_of_music_without_bars_peaks_at_its_long_low_notes():
    waltz = [(n, 0.9, 40) if n % 3 == 0 else (n, 0.3, 64) for n in range(36)]
    piece = dataclasses.replace(piece_of(waltz), has_meter=False, is_played=True)
    inputs = inputs_of(piece)
    is_bass = inputs[4, CHANNELS["bass_register"]] > 0
    pulse = inputs[0, CHANNELS["bar_pulse"]]
    assert pulse[is_bass].mean() > 0.5 > 0 > pulse[~is_bass].mean()
