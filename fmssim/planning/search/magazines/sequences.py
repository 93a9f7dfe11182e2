"""Each machine's sequence of jobs, and the pieces of them that a move joins anew.

A machine needs as many tool changes for a sequence as for its reverse. So each sequence is stored
forwards and backwards, and a reversed piece is a plain piece of the other direction. Direction
`2 * machine` and the next one are a machine's. Each begins and ends with an empty job.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.tables import Flag, Index, Int, Row, Table

EMPTY = 0  # the job with no tools and no time; the others are numbered from 1
MAX_PIECES = 5


class Position(Row):
    """A job in a sequence, with sums over the sequence up to it."""

    low: Int  # the first two words of its kit
    high: Int
    job: Index
    switches: Index  # tools that were put in in place of another
    depth: Index  # so many positions back, the magazine was last full of tools that it had to keep
    distance: Index  # between the kits of neighbours


class MachineRow(Row):
    slots: Int  # NONE if it keeps only its last job's tools
    change: Int  # the time for each tool that is put in
    can_fill: Flag  # whether it has slots, and fewer than there are tools
    preloaded: Flag
    jobs: Int
    work: Int  # their processing and part loading
    load: Int  # with tool changes


class Piece(Row):
    """The positions `first:end`."""

    first: Int
    end: Int
    machine: Int  # the one that has them now


class Splice(Row):
    """A machine's new sequence. Its first and last pieces are the two ends of `direction`."""

    direction: Int
    pieces: Int
    work: Int
    distance: Int


class Sequences(NamedTuple):
    """`kits` is by job and word. `times` is by machine and job, and NONE where it cannot be done.

    `positions` has `stride` rows for each direction, and as many again for a sequence on trial.
    `machine_of` and `index_of` say where each job stands, forwards. A move fills in one or two
    `splices`, each with a row of `pieces`. `next_alike` joins the jobs of each kit in a ring.
    """

    kits: Ints
    times: Ints
    machines: Table[MachineRow]
    positions: Table[Position]
    stride: int
    machine_of: Ints
    index_of: Ints
    splices: Table[Splice]
    pieces: Table[Piece]
    new_jobs: Ints
    union: Ints
    next_alike: Ints


def empty_sequences(kits: Ints, times: Ints, machines: Table[MachineRow]) -> Sequences:
    """Sequences with no job on any machine yet."""
    stride = int((times >= 0).sum(axis=1).max()) + 1
    machine_of, index_of = np.zeros((2, len(kits)), dtype=np.int64)
    return Sequences(
        kits,
        times,
        machines.copy(),
        Position.table((2 * len(machines) + 1) * stride),
        stride,
        machine_of,
        index_of,
        Splice.table(2),
        Piece.table(2, MAX_PIECES),
        np.zeros((2, stride), dtype=np.int64),
        np.zeros(kits.shape[1], dtype=np.int64),
        rings_of(kits),
    )


def rings_of(kits: Ints) -> Ints:
    """For each job, the next that has its kit; for the last of them, the first."""
    alike, next_alike = defaultdict(list), np.arange(len(kits), dtype=np.int64)
    for job in range(1, len(kits)):
        alike[kits[job].tobytes()].append(job)
    for jobs in alike.values():
        next_alike[jobs] = jobs[1:] + jobs[:1]
    return next_alike


@inner
def ends_of(sequences: Sequences, direction: int) -> tuple[int, int]:
    """The positions of the empty jobs before and after a sequence."""
    first = direction * sequences.stride
    return first, first + sequences.machines[direction >> 1].jobs + 1


@inner
def mirror(sequences: Sequences, direction: int, position: int) -> int:
    """The same job's position in the other direction."""
    return (direction ^ 1) * sequences.stride + ends_of(sequences, direction)[1] - position


@inner
def position_of(sequences: Sequences, direction: int, job: int) -> int:
    first, last = ends_of(sequences, direction)
    index: int = sequences.index_of[job]
    return last - index if direction & 1 else first + index
