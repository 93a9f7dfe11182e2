"""The moves. Each brings a job behind a given position, and describes the result as splices."""

from fmssim.planning.jit.kernels import as_int64, inner, unsigned
from fmssim.planning.jit.randomness import Generator, below, uniform
from fmssim.planning.jit.tables import Int, Real, Row
from fmssim.planning.parameters import MAX_ALIKE_PASSED
from fmssim.planning.search.magazines.bit_sets import distance
from fmssim.planning.search.magazines.sequences import Sequences, ends_of, mirror, position_of

# A direction, and the positions `first:end` in it.
Block = tuple[int, int, int]


class MoveMix(Row):
    """Probabilities, but for `candidates`. `parameters.py` explains them."""

    candidates: Int
    anywhere: Real
    reverse: Real
    swap_ends: Real
    swap: Real
    single: Real
    same_kit: Real
    whole: Real


@inner
def _add(sequences: Sequences, side: int, block: Block) -> None:
    direction, first, end = block
    splice = sequences.splices[side]
    piece = sequences.pieces[side, splice.pieces]
    piece.first, piece.end, piece.machine = first, end, direction >> 1
    splice.pieces += first < end


@inner
def _begin(sequences: Sequences, side: int, direction: int, end: int) -> None:
    """Start a splice with all that stands before `end`."""
    sequences.splices[side].direction, sequences.splices[side].pieces = direction, 0
    _add(sequences, side, (direction, direction * sequences.stride, end))


@inner
def _finish(sequences: Sequences, side: int, first: int) -> None:
    """End a splice with all that stands from `first` on."""
    direction = sequences.splices[side].direction
    _add(sequences, side, (direction, first, ends_of(sequences, direction)[1] + 1))


@inner
def _reversed(sequences: Sequences, block: Block) -> Block:
    direction, first, end = block
    new_first = mirror(sequences, direction, end - 1)
    return direction ^ 1, new_first, new_first + end - first


@inner
def replace_block(sequences: Sequences, side: int, old: Block, new: Block) -> None:
    """Put one block in the place of another. Either may be empty."""
    _begin(sequences, side, old[0], old[1])
    _add(sequences, side, new)
    _finish(sequences, side, old[2])


@inner
def swap_on_machine(sequences: Sequences, one: Block, other: Block, turn: bool) -> bool:
    """Swap two blocks of one machine, and reverse the first if `turn`. False if they overlap."""
    direction = one[0]
    in_line = other if other[0] == direction else _reversed(sequences, other)
    moved = _reversed(sequences, one) if turn else one
    early, late, new_early, new_late = one, in_line, other, moved
    if in_line[1] < one[1]:
        early, late, new_early, new_late = in_line, one, moved, other
    if early[2] > late[1]:
        return False
    _begin(sequences, 0, direction, early[1])
    _add(sequences, 0, new_early)
    _add(sequences, 0, (direction, early[2], late[1]))
    _add(sequences, 0, new_late)
    _finish(sequences, 0, late[2])
    return True


@inner
def _similar_job(sequences: Sequences, job: int, candidates: int, random: Generator) -> int:
    """Of some other jobs drawn at random, the one whose kit is most like this one's."""
    others, best, least = len(sequences.kits) - 2, job, 2**31
    for _ in range(candidates if others else 0):
        other = 1 + below(random, others)
        other += other >= job
        apart = distance(sequences.kits, job, other)
        best, least = other if apart < least else best, min(apart, least)
    return best


@inner
def _neighbour(sequences: Sequences, job: int, mix: MoveMix, random: Generator) -> int:
    """Another job with the same kit, or with a similar one."""
    if mix.same_kit == 0 or sequences.next_alike[job] == job or uniform(random) >= mix.same_kit:
        return _similar_job(sequences, job, mix.candidates, random)
    other = sequences.next_alike[job]
    for _ in range(below(random, MAX_ALIKE_PASSED)):
        other = sequences.next_alike[other]
    return as_int64(sequences.next_alike[job] if other == job else other)


@inner
def _cut(sequences: Sequences, direction: int, position: int, step: int) -> int:
    """Go by `step` until the job at the position has another kit than the one before it."""
    positions, (first, last) = sequences.positions, ends_of(sequences, direction)
    while step and first + 1 < position < last:
        if positions[unsigned(position)].distance != positions[unsigned(position - 1)].distance:
            break
        position += step
    return position


@inner
def _block_from(
    sequences: Sequences, start: Block, single: float, whole: int, random: Generator
) -> Block:
    """A block that begins where `start` does: one job, or more often few than many."""
    direction, first, _ = start
    left = ends_of(sequences, direction)[1] - first
    share = max(uniform(random) - single, 0.0) / (1 - single)
    end = first + min(1 + int(share * share * left + (share > 0)), left)
    return direction, first, _cut(sequences, direction, end, whole)


@inner
def propose(sequences: Sequences, mix: MoveMix, random: Generator) -> int:
    """Draw a move. Gives the number of its splices, which is 0 if it changes nothing.

    If `whole` is 1, it does not part neighbours that have the same kit.
    """
    job, coins = 1 + below(random, len(sequences.kits) - 1), below(random, 8)
    whole = int(mix.whole > 0 and uniform(random) < mix.whole)
    if uniform(random) < mix.anywhere:
        direction = below(random, 2 * len(sequences.machines))
        first, last = ends_of(sequences, direction)
        place = first + 1 + below(random, last - first)
    else:
        neighbour = _neighbour(sequences, job, mix, random)
        direction = 2 * sequences.machine_of[neighbour] + (coins & 1)
        place = position_of(sequences, direction, neighbour) + 1
    own = 2 * sequences.machine_of[job] + (coins >> 1 & 1)
    place = _cut(sequences, direction, place, whole)
    at, draw = _cut(sequences, own, position_of(sequences, own, job), -whole), uniform(random)
    on_one_machine, turn = own >> 1 == direction >> 1, coins >= 4
    if on_one_machine and draw < mix.reverse:
        end = _cut(sequences, direction, position_of(sequences, direction, job) + 1, whole)
        block = direction, min(place, end), max(place, end)
        replace_block(sequences, 0, block, _reversed(sequences, block))
        return int(abs(place - end) > 1)
    leaving, coming = (direction, place, place), (own, at, at)
    if not on_one_machine and draw < mix.swap_ends:
        leaving = direction, place, ends_of(sequences, direction)[1]
        coming = own, at, ends_of(sequences, own)[1]
    else:
        coming = _block_from(sequences, coming, mix.single, whole, random)
        if uniform(random) < mix.swap:
            leaving = _block_from(sequences, leaving, mix.single, whole, random)
    if on_one_machine:
        stays = position_of(sequences, direction, job) == place
        return int(not stays and swap_on_machine(sequences, leaving, coming, turn))
    replace_block(sequences, 0, coming, _reversed(sequences, leaving) if turn else leaving)
    replace_block(sequences, 1, leaving, coming)
    return 2
