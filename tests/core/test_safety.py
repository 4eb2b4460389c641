"""Whatever Python hands the core, it answers or raises."""

import contextlib
import os
import subprocess
import sys

import numpy as np
import pytest

from segcrf import _core

REFUSALS = (ValueError, TypeError, OverflowError, MemoryError)
NASTY = [np.nan, np.inf, -np.inf, 3e38, -3e38, 1e-42, 0, -1]


def nasty_floats(generator, shape):
    values = generator.normal(0, 3, shape).astype(np.float32)
    spoiled = generator.random(shape) < generator.choice([0, 0.02, 0.5])
    values[spoiled] = generator.choice(NASTY, spoiled.sum())
    return values


def music_arguments(generator):
    """Arrays whose indices are in range, but which describe no possible music."""
    n_events, n_entries, n_notes = generator.integers(1, 12, 3)
    notes = generator.integers(0, 4096, (n_notes, 7))
    notes[:, :2] = generator.integers(-2, 14, (n_notes, 2))
    return [
        nasty_floats(generator, n_events),
        nasty_floats(generator, n_events),
        np.sort(generator.integers(0, n_entries + 1, n_events + 1)),
        generator.integers(0, n_notes, n_entries),
        generator.integers(0, 256, n_entries),
        notes,
    ]


def program_arguments(generator):
    n_sums, n_terms, n_qualities, n_shared = generator.integers(1, 5, 4)
    terms = generator.integers(0, _core.LAYOUT["first_sum"] + n_sums, (n_terms, 6))
    terms[:, 0] %= 4
    return [
        np.column_stack([generator.integers(0, 6, n_sums), generator.integers(0, 4096, n_sums)]),
        terms,
        np.sort(generator.integers(0, n_terms + 1, (n_qualities + n_shared, 3))),
        np.sort(generator.integers(0, n_shared + 1, n_qualities + 1)),
        generator.integers(n_qualities, n_qualities + n_shared, n_shared),
        generator.integers(0, 1 << 16, (4096, n_qualities)),
    ]


def spoil(generator, arguments):
    """Half of the time, break one argument: a value out of range, or another shape."""
    index = generator.integers(len(arguments))
    array = arguments[index]
    way = generator.integers(8)
    if way < 2:
        array.flat[generator.integers(array.size)] = generator.choice(
            [-1, 4096, 2**31 - 1, -(2**31)]
        )
    elif way < 4:
        arguments[index] = [array[:-1], array[..., :-1], array[None], array[:0], None][
            generator.integers(5)
        ]
    return arguments


def test_scoring_and_counting_survive_any_arrays(vector_path):
    generator, n_answers = np.random.default_rng(0), 0
    for _ in range(1500):
        with contextlib.suppress(*REFUSALS), np.errstate(all="ignore"):
            music = _core.Music(*spoil(generator, music_arguments(generator)))
            program = _core.Program(*spoil(generator, program_arguments(generator)))
            shape = generator.integers(0, 6), generator.integers(0, 11), generator.integers(30, 70)
            cells, first = nasty_floats(generator, shape), generator.integers(-1, 4)
            _core.count_bins(music, program, first, cells, generator.choice([0, -1, np.nan]))
            tables = nasty_floats(generator, (program.n_tables, 16))
            extras = (nasty_floats(generator, s) for s in (shape[0], shape[::2], shape[::2]))
            _core.score_segments(music, program, tables, first, cells, *extras)
            n_answers += 1
    assert 100 < n_answers < 1400


def test_the_lattice_survives_any_scores(vector_path):
    generator, n_answers = np.random.default_rng(1), 0
    for _ in range(1500):
        shape = generator.integers(0, 8), generator.integers(0, 5), generator.choice([1, 3, 17, 50])
        scores, summing = nasty_floats(generator, shape), bool(generator.integers(2))
        with contextlib.suppress(*REFUSALS), np.errstate(all="ignore"):
            transitions = _core.Transitions(nasty_floats(generator, (shape[2],) * 2))
            forward = _core.Forward(scores, transitions, summing)
            scores[:] = nasty_floats(generator, shape)  # as another thread might
            draws = nasty_floats(generator, 2 * shape[0]).astype(float)
            end, label = generator.integers(-1, shape[0] + 2), generator.integers(-2, 3)
            starts, labels = forward.trace(end, label, draws if summing else None)
            assert (np.diff(starts, append=end) > 0).all() and (labels < shape[2]).all()
            forward.backward(0, scores, np.zeros((shape[2],) * 2))
            n_answers += 1
    assert 30 < n_answers < 1400


def test_the_sparse_lattice_survives_any_arrays(vector_path):
    generator, n_answers = np.random.default_rng(3), 0
    for _ in range(1000):
        n_events, n_labels = generator.integers(1, 6), generator.integers(40, 70)
        with contextlib.suppress(*REFUSALS), np.errstate(all="ignore"):
            kept, _ = _core.prune(nasty_floats(generator, (n_events, n_labels)), 0.01)
            nodes = spoil(generator, [*np.nonzero(kept), generator.integers(0, 5, n_events) // 4])
            trellis = _core.Trellis(*nodes, generator.integers(0, 8), n_labels)
            scores = trellis.add_up(*nasty_floats(generator, (2, kept.sum())))
            music = _core.Music(*music_arguments(generator))
            program, first = _core.Program(*program_arguments(generator)), generator.integers(-1, 4)
            _core.count_cell_bins(music, program, first, trellis, scores, 0)
            tables = nasty_floats(generator, (program.n_tables, 16))
            _core.score_cells(music, program, tables, first, trellis, scores.copy())
            transitions = _core.Transitions(generator.choice([0, -3e38, -np.inf], (n_labels,) * 2))
            best, sums = (_core.SparseForward(trellis, scores, transitions, s) for s in (0, 1))
            scores[:] = nasty_floats(generator, len(scores))  # as another thread might
            starts, labels = best.trace()
            assert (np.diff(starts, append=n_events) > 0).all() and (labels < n_labels).all()
            sums.backward(0, np.zeros((n_labels,) * 2))
            n_answers += 1
    assert 30 < n_answers < 900


def test_an_encoder_block_survives_any_arrays(vector_path):
    generator, n_answers = np.random.default_rng(2), 0
    for _ in range(300):
        width, n_events = generator.integers(1, 4), generator.integers(1, 110)
        rows = 6, 2 * width
        shapes = (*rows, n_events), (*rows, 6 * width), width, (*rows, 2 * width), (2, 12, 12)
        arrays = [generator.integers(-3, 3, shape) for shape in shapes]
        with contextlib.suppress(*REFUSALS):
            floats = [np.array(array, dtype=np.float32) for array in spoil(generator, arrays)]
            _core.run_block(*floats, generator.choice([-1, 0, 1, 7, 300, 2**40]), 0)
            n_answers += 1
    assert 50 < n_answers < 200


@pytest.mark.parametrize("kind", _core.Owner.__subclasses__())
def test_nothing_can_be_left_uninitialised(kind):
    with pytest.raises(TypeError):
        kind.__new__(kind)


@pytest.mark.parametrize("setting", ["portable", "abacus"])
def test_the_environment_forces_a_vector_path(setting):
    code = "import segcrf as s; s.lattice.Lattice([[[0]]], [[0]]); print(s._core.vector_path())"
    done = subprocess.run(
        [sys.executable, "-c", code],
        env={**os.environ, "SEGCRF_SIMD": setting},
        capture_output=True,
        text=True,
    )
    assert done.stdout == "portable\n" if setting == "portable" else "this CPU runs" in done.stderr
