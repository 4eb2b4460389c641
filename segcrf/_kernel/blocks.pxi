# The residual blocks of the context encoder.


def run_block(
    float[:, :, ::1] state not None,
    const float[:, :, ::1] mix not None,
    const float[::1] bias not None,
    const float[:, :, ::1] back not None,
    const float[:, :, ::1] bases not None,
    Py_ssize_t dilation,
    float epsilon,
):
    """Add a block's output to ``state[band, channel, event]``.

    `bases` holds the Fourier matrix that takes pitch classes to a spectrum, and then its inverse.
    `mix` and `back` are the bands of convolutions. What follows from their symmetries is not read.
    """
    cdef Py_ssize_t band = 2 * bias.shape[0]
    require(band > 0 and state.shape[2] > 0, "no channels or no events")
    require(state.shape[0] == mix.shape[0] == back.shape[0] == N_BANDS, "wrong bands")
    require(state.shape[1] == mix.shape[1] == back.shape[1] == band, "wrong channels")
    require(mix.shape[2] == N_TAPS * band and back.shape[2] == band, "wrong weights")
    require(bases.shape[0] == 2 and bases.shape[1] == bases.shape[2] == N_ROOTS, "wrong bases")
    require(0 < dilation < 65536, "wrong dilation")
    cdef Block block = Block(
        state.shape[2], bias.shape[0], dilation, epsilon, &state[0, 0, 0],
        &mix[0, 0, 0], &bias[0], &back[0, 0, 0], &bases[0, 0, 0], &bases[1, 0, 0],
    )
    cdef Status status
    with nogil:
        status = kernels.run_block(&block)
    raise_for(status)
