/* The one source of all vector paths. Each path_*.c includes it after its own simd_*.h. */
#include "vector_math.h"

#include "event.h"
#include "figures.h"
#include "terms.h"

#include "segments.h"

#include "count.h"
#include "score.h"

#include "runs.h"

#include "cells.h"

#include "steps.h"

#include "backward.h"
#include "forward.h"

#include "products.h"
#include "rectify.h"

#include "blocks.h"
#include "prune.h"

#define ALL_KERNELS score, count, forward, backward, run_block, score_cells, count_cells, prune
