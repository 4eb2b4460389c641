/* The kernels for any CPU. */
#include "support.h"

#include "simd_portable.h"

#include "all_kernels.h"

const Kernels segcrf_portable = {"portable", ALL_KERNELS};
