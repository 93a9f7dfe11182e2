"""When a step of the critical path lacked only an operator, or only room at its machine."""

from collections import defaultdict
from collections.abc import Sequence

from fmssim.analysis.bottlenecks.path import Segment
from fmssim.analysis.bottlenecks.waits import WaitFinder
from fmssim.analysis.timeline.changeovers import machine_free
from fmssim.analysis.timeline.spans import Span, Spans
from fmssim.model.scenario.resources import ResourceKind


def shortages(finder: WaitFinder, path: Sequence[Segment]) -> dict[int, Spans]:
    """By the resource that was lacking. Where two overlap, the later step's counts.

    Room is lacking only while the machine has no work, and until the part that waited is there.
    """
    timeline, spans = finder.timeline, defaultdict[int, list[Span]](list)
    before = timeline.end
    for step, wait in reversed({segment.activity: segment.wait for segment in path}.items()):
        if wait.unit is None:
            continue
        resource = wait.unit[0]
        kind = timeline.shop.resources[resource].kind
        if kind not in (ResourceKind.OPERATOR, ResourceKind.PLACE):
            continue
        since, until = finder.last(step, without=resource).time, wait.time
        if kind is ResourceKind.PLACE and (operation := finder.operation_served(step)):
            since, until = max(since, machine_free(timeline, operation)), step.end
        if since < (until := min(until, before)):
            spans[resource].append((since, until))
            before = since
    return {resource: Spans(found) for resource, found in spans.items()}
