"""The check of tool life, for a schedule with tool records. A copy may be renewed early."""

from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.wear import WornOut, worn_out
from fmssim.analysis.verification.findings import Finding, Findings, copy_text, operation_text


def check_life(timeline: Timeline) -> Findings:
    """No operation uses more of a copy's life than is left since its last renewal."""
    if not timeline.lists_tools:
        return
    renewed = {(e.operation, e.copy[0]) for e in timeline.tool_events if e.action == "renewed"}
    for worn in worn_out(timeline, lambda use: (use.holder, use.resource) in renewed):
        yield too_little_life(timeline, worn, "and it is not renewed")


def too_little_life(timeline: Timeline, worn: WornOut, reason: str) -> Finding:
    use, usage, left = worn
    rest = "only {} is left" if use.unit else "its copies have only {} left in total"
    message = (
        f"{operation_text(timeline, use.holder)} uses {timeline.time(usage)} of the life of "
        f"{copy_text(timeline, use.resource, use.unit)}, but {rest.format(timeline.time(left))} "
        f"{reason}"
    )
    return Finding("life", use.holder.start, message, (use.holder,))
