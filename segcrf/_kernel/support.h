/* What differs between compilers, and scratch memory. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

#ifdef _MSC_VER
#define INLINE static __forceinline
#else
#define INLINE static inline __attribute__((always_inline))
#endif

#ifdef SEGCRF_X86
#include <immintrin.h>
#define PREFETCH(address) _mm_prefetch((const char *)(address), _MM_HINT_T1)
/* Products of tiny probabilities are denormal, and x86 takes a hundred cycles for each. */
INLINE unsigned flush_denormals(void) {
    unsigned before = _mm_getcsr();
    _mm_setcsr(before | 0x8040);
    return before;
}
INLINE void restore_denormals(unsigned before) { _mm_setcsr(before); }
#else
#define PREFETCH(address) ((void)(address))
INLINE unsigned flush_denormals(void) { return 0; }
INLINE void restore_denormals(unsigned before) { (void)before; }
#endif

INLINE ptrdiff_t smaller(ptrdiff_t a, ptrdiff_t b) { return a < b ? a : b; }
INLINE float lesser(float a, float b) { return a < b ? a : b; }
INLINE float greater(float a, float b) { return a > b ? a : b; }

INLINE int lowest_bit(unsigned bits) {
#ifdef _MSC_VER
    int index = 0;
    for (; !(bits & 1); bits >>= 1) index++;
    return index;
#else
    return __builtin_ctz(bits);
#endif
}

/* Zeroed arrays, aligned to cache lines, that are freed together. */
typedef struct {
    void *last; /* each allocation begins with a pointer to the one before */
    int failed;
} Scratch;

static inline void *scratch_take(Scratch *scratch, ptrdiff_t count, size_t size) {
    void **memory = calloc((size_t)count * size + 128, 1);
    if (!memory) {
        scratch->failed = 1;
        return NULL;
    }
    *memory = scratch->last;
    scratch->last = memory;
    return (void *)(((uintptr_t)memory + 64 + sizeof(void *)) & ~(uintptr_t)63);
}

static inline Status scratch_release(Scratch *scratch, Status status) {
    while (scratch->last) {
        void **memory = scratch->last;
        scratch->last = *memory;
        free(memory);
    }
    return status;
}
