"""The maximum of two times, as the decoder takes it: exact, unless a search asks otherwise."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmssim.planning.jit.kernels import inner, unsigned


class Maximum(NamedTuple):
    """`excess[i]` is added where two times are i apart. Both count in units of `2**shift` ticks."""

    excess: NDArray[np.int32]
    shift: int


EXACT = Maximum(np.zeros(1, np.int32), 0)


@inner
def latest(maximum: Maximum, one: int, other: int) -> int:
    apart = min(abs(one - other) >> maximum.shift, len(maximum.excess) - 1)
    return int(max(one, other) + (maximum.excess[unsigned(apart)] << maximum.shift))
