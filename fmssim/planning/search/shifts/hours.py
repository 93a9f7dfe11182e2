"""The operators' shifts, on a clock that stops in the breaks that all machines share."""

from dataclasses import replace

import numpy as np

from fmssim.model.scenario.operators import Hours
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.bounds.open_time import OpenTime, OpenTimes
from fmssim.planning.jit.kernels import inner, unsigned
from fmssim.planning.jit.tables import Int, Row, Table

FOR_EVER = 2**62


class Shift(Row):
    begin: Int
    end: Int


class OperatorRow(Row):
    """`shift` is the first of its shifts that may not have ended by the time `free`."""

    first_shift: Int
    shift: Int
    free: Int


def shifts_of(
    shop: Shop, open_time: OpenTime, work: int
) -> tuple[Table[Shift], Table[OperatorRow]]:
    """The first shifts are the times in which any operator is there. Then come each one's own.

    An operator who leaves comes back once the others could have done all the `work`. So a plan
    that cannot be carried out is only a long one, which the search can shorten.
    """
    assert shop.operators
    staff = shop.operators.hours or (Hours(leaves=0),)
    own = {hours: open_time.before(_spans(shop, hours)) for hours in staff}
    ends = np.concatenate([[0], *(spans.ravel() for spans in own.values())])
    is_finite = ends < FOR_EVER // 2
    back = [[int(ends[is_finite].max()) + work, FOR_EVER]]
    groups = [_joined(np.concatenate([spans, back])) for spans in own.values()]
    groups.insert(0, _joined(np.concatenate(groups)))
    first = dict(zip(own, np.cumsum(list(map(len, groups))).tolist(), strict=False))
    shifts = Shift.table(sum(map(len, groups)))
    shifts[Shift.begin], shifts[Shift.end] = np.concatenate(groups).T
    operators = OperatorRow.table(len(staff))
    operators[OperatorRow.first_shift] = [first[hours] for hours in staff]
    return shifts, operators


def usual_night(shifts: Table[Shift], until: int) -> float:
    """The median length of the times with no operator that begin before `until`; 0 if none do."""
    begin, end = shifts[Shift.begin], shifts[Shift.end]
    count = np.count_nonzero(np.maximum.accumulate(end) < until)
    return float(np.median(begin[1 : count + 1] - end[:count])) if count else 0


def _spans(shop: Shop, hours: Hours) -> Ints:
    """A row with the beginning and the end of each stay."""
    there = OpenTimes(replace(shop, windows=(hours.away,))).of(np.zeros(1, dtype=np.int64))
    spans = np.stack([there.start + np.diff(there.closed), np.append(there.start[1:], FOR_EVER)], 1)
    return spans if hours.leaves is None else np.minimum(spans, hours.leaves)


def _joined(spans: Ints) -> Ints:
    """In order, without the empty ones, and as one where they overlap or touch."""
    spans = spans[spans[:, 0] < spans[:, 1]]
    begin, end = spans[np.argsort(spans[:, 0])].T
    end = np.maximum.accumulate(end)
    is_first = np.append(True, begin[1:] > end[:-1])
    return np.stack([begin[is_first], end[np.roll(is_first, -1)]], 1)


@inner
def shift_at(shifts: Table[Shift], shift: int, time: int) -> int:
    """From this shift on, the first that has not ended by `time`."""
    while shifts[unsigned(shift)].end <= time:
        shift += 1
    return shift


@inner
def work_end(shifts: Table[Shift], shift: int, time: int, work: int) -> int:
    """When work ends that may begin at `time`, and pauses between shifts. `shift` is at `time`."""
    while True:
        row = shifts[unsigned(shift)]
        time = max(time, row.begin)
        if time + work <= row.end:
            return time + work
        work -= row.end - time
        shift += 1
