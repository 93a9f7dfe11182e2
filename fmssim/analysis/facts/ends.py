"""When the work that is in progress at the re-planning time ends."""

from collections.abc import Iterable, Sequence

from fmssim.analysis.facts.draft import Draft, Work, key_of, name_of
from fmssim.analysis.timeline.activities import ScheduledOperation
from fmssim.analysis.timeline.downtime import expand_windows
from fmssim.analysis.timeline.spans import Span, Spans
from fmssim.analysis.timeline.words import listed
from fmssim.model.errors import InputError
from fmssim.model.scenario.windows import Window
from fmssim.model.schedule import ChangeoverRecord, OperationRecord

MAX_STOPS = 200_000  # after this many, work is assumed to pause forever


class Pauses:
    """The stops of one machine, the absences of an operator, and the downtime that is recorded."""

    def __init__(self, draft: Draft, work: Work, attended: bool) -> None:
        shop, self._draft, self._work = draft.shop, draft, work
        machine = shop.machines.index(work.machine)
        self._stops, self._away = shop.windows[machine], tuple[Window, ...]()
        given = shop.operators
        if attended and given and work.operator and work.operator <= len(given.hours):
            self._away = given.hours[work.operator - 1].away
        self._recorded = [
            (stop.start, min(stop.end, work.end))
            for stop in draft.given.downtime_records or ()
            if stop.machine == work.machine and stop.start < work.end
        ]

    def work_between(self, start: int, end: int) -> int:
        """The work that the record has in this time."""
        return self._spans(self._away, end, self._recorded).free_time(start, max(start, end))

    def new_stop(self, start: int, end: int) -> Span | None:
        """The first stop of the machine during which the record has work."""
        stops = self._spans(self._stops, end, ())
        known = self._spans(self._away, end, self._recorded)
        new = (span for span in stops.covered_spans(start, end) if known.free_time(*span))
        return next((stops.at(first) for first, _ in new), None)

    def end_of(self, start: int, work: int) -> int:
        """When this much work is done."""
        horizon = start + work
        while True:
            windows = *self._stops, *self._away
            if (
                sum(horizon // (w.every * self._draft.scale) for w in windows if w.every)
                > MAX_STOPS
            ):
                raise InputError(
                    f"{name_of(self._work)} is in progress on {self._work.machine}, whose "
                    "downtime and operator shifts leave no time to finish it; leave gaps "
                    "between them"
                )
            if (
                end := self._spans(windows, horizon, self._recorded).earliest_end(start, work)
            ) <= horizon:
                return end
            horizon = 2 * end

    def _spans(self, windows: Sequence[Window], horizon: int, others: Iterable[Span]) -> Spans:
        expanded = expand_windows(windows, self._draft.scale, horizon, "on one machine")
        return Spans([*expanded, *others])


def settle_ends(draft: Draft) -> None:
    """Close the open ends, and pause a saved result's work for the stops that it does not know."""
    now, timeline, closed = draft.now, draft.timeline(), []
    for operation in timeline.operations:
        record, stays = operation.record, timeline.operators.stay_at(operation.machine)
        if key_of(record) in draft.open_ends:
            if stays and operation.operator:  # one who is off shift is not who does it
                stays = not timeline.operators.absences(operation.operator).at(record.start)
            end = Pauses(draft, record, stays).end_of(record.start, operation.nominal_time or 0)
            draft.update(operation, end=max(now, end))
            closed.append(f"{operation.name} at {draft.when(max(now, end))}")
        elif record.end > now:
            _pause_operation(draft, operation, stays)
    if closed:
        draft.note(
            "Work without an end is assumed to take its nominal time plus any downtime, "
            f"and to end no earlier than the re-planning time: {listed(closed)}."
        )
    draft.unused_changeovers = [_pause_changeover(draft, one) for one in draft.unused_changeovers]


def keep_breakdowns(draft: Draft) -> None:
    """Those within the processing of the draft's operations."""
    failures = [one for one in draft.given.downtime_records or () if one.kind == "breakdown"]
    processing: dict[str, list[Span]] = {one.machine: [] for one in failures}
    for record in draft.operations:
        processing.get(record.machine, []).append((record.start, record.end))
    spans = {machine: Spans(own) for machine, own in processing.items()}
    for failure in failures:
        if (
            span := spans[failure.machine].at(failure.start)
        ) and failure.start <= failure.end <= span[1]:
            draft.breakdowns.append(failure)


def _pause_operation(draft: Draft, operation: ScheduledOperation, stays: bool) -> None:
    record, now = operation.record, draft.now
    setup, processing = Pauses(draft, record, True), Pauses(draft, record, stays)
    start, middle = record.start, max(now, record.start)
    if not (stop := setup.new_stop(now, middle) or processing.new_stop(middle, record.end)):
        return
    work = processing.work_between(middle, record.end)
    if start >= now:
        start = max(start, setup.end_of(now, setup.work_between(now, start)))
        start = processing.end_of(start, 1) - 1 if work else start
    end = max(record.end, processing.end_of(max(now, start), work))
    if _may_pause(draft, record, stop, end):
        draft.update(operation, start=start, end=end)


def _pause_changeover(draft: Draft, changeover: ChangeoverRecord) -> ChangeoverRecord:
    if changeover.end <= draft.now:
        return changeover
    pauses, now = Pauses(draft, changeover, attended=True), draft.now
    if not (stop := pauses.new_stop(now, changeover.end)):
        return changeover
    end = max(changeover.end, pauses.end_of(now, pauses.work_between(now, changeover.end)))
    return changeover._replace(end=end) if _may_pause(draft, changeover, stop, end) else changeover


def _may_pause(draft: Draft, work: Work, stop: Span, end: int) -> bool:
    """Notes the answer. A table does not say where its work pauses, so its ends stand."""
    is_operation = isinstance(work, OperationRecord)
    name = name_of(work) if is_operation else f"The changeover for {name_of(work)}"
    stops, given = f"{work.machine} stops at {draft.when(stop[0])}", draft.when(work.end)
    if draft.given.downtime_records is None:
        remedy = " With a blank end, it would pause." * is_operation
        draft.note(f"{name} keeps its given end at {given}, although {stops}.{remedy}")
        return False
    draft.note(f"{name} pauses when {stops}, and ends at {draft.when(end)} instead of {given}.")
    return True
