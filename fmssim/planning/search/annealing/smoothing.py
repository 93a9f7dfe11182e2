"""The smooth maximum, with which every nearly critical path adds to the makespan.

The plain makespan rewards no move off the critical path, so the rest of a plan drifts until all of
it is critical. With max(a, b) replaced by width * log(exp(a / width) + exp(b / width)), slack
anywhere lowers the cost. That function is still associative, so heads and tails combine as before.
"""

import numpy as np

from fmssim.model.scenario.features import Feature, Features
from fmssim.planning.decoding.maximum import Maximum
from fmssim.planning.search.annealing.tails import EXACT_TAILS

# Smoothed times would misjudge what fits between windows and which part is late. With kits, two
# operations in a row would be smoothed once for each tool that they share.
SUPPORTED: Features = EXACT_TAILS | {
    Feature.PALLET_LIMIT,
    Feature.FIXTURES,
    Feature.OPERATORS,
    Feature.PLACES,
    Feature.STORE,
    Feature.MAGAZINES,
    Feature.PRELOADING,
    Feature.TOOL_LIFE,
}
MAX_ENTRIES = 4096
CUTOFF = 7  # widths; times that are further apart have their exact maximum


def smooth_maximum(width: float) -> Maximum:
    """The maximum, smoothed over `width` ticks."""
    shift = int(CUTOFF * width / MAX_ENTRIES).bit_length()
    width /= 2**shift
    excess = width * np.log1p(np.exp(-np.arange(int(CUTOFF * width)) / width))
    return Maximum(np.append(np.rint(excess), 0).astype(np.int32), shift)
