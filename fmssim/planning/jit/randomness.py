"""Random numbers for kernels. The state is passed in, so threads and runs never share it."""

import numpy as np
from numpy.typing import NDArray

from fmssim.planning.jit.kernels import inner

Generator = NDArray[np.uint64]


def generator(*keys: int) -> Generator:
    """The state of a stream of its own for each tuple of keys, the seed first."""
    return np.random.SeedSequence(keys).generate_state(1, np.uint64).astype(np.uint64)


@inner
def _bits(state: Generator) -> np.uint64:
    """One step of SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed: np.uint64 = state[0]
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return mixed ^ (mixed >> np.uint64(31))


@inner
def below(state: Generator, count: int) -> int:
    """One of 0 ... count - 1, for a count under 2**32."""
    return np.int64(((_bits(state) >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32))  # type: ignore[return-value]


@inner
def uniform(state: Generator) -> float:
    """A number in [0, 1)."""
    return float(_bits(state) >> np.uint64(11)) / 2.0**53
