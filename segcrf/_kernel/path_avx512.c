/* The kernels for x86 CPUs with AVX-512. Only this file is compiled for those instructions. */
#include "support.h"

#ifdef SEGCRF_X86
#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx512f,avx2,fma"))), apply_to = function)
#elif defined(__GNUC__)
#pragma GCC target("avx512f,avx2,fma")
#endif

#include "simd_avx512.h"

#include "all_kernels.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const Kernels segcrf_avx512 = {"avx512", ALL_KERNELS};
#endif
