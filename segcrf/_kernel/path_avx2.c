/* The kernels for x86 CPUs with AVX2. Only this file is compiled for those instructions. */
#include "support.h"

#ifdef SEGCRF_X86
#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#elif defined(__GNUC__)
#pragma GCC target("avx2,fma")
#endif

#include "simd_avx2.h"

#include "all_kernels.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const Kernels segcrf_avx2 = {"avx2", ALL_KERNELS};
#endif
