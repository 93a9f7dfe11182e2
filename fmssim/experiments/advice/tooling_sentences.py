"""What advice says of the tools that it tried, and of slots."""

from collections.abc import Iterator

from fmssim.experiments.advice.result import SMALL_GAIN, Advice
from fmssim.experiments.advice.wording import amount, counted
from fmssim.model.scenario.tooling import SLOTS_UNSET, UNLIMITED_SLOTS


def tools_added(advice: Advice) -> Iterator[str]:
    """How many tools were tried, and the most that further copies were found to gain."""
    if not (trials := advice.tool_trials):
        return
    if not trials.tools:
        yield "Each machine has its own copy of every tool, so no further copy was tried."
        return
    tools = counted(trials.tools, "tool")
    if trials.alone:
        sets = f", and {counted(trials.sets, 'set')} of tools that share a kit" * bool(trials.sets)
        alone = f"{trials.alone} {'was' if trials.alone == 1 else 'were'} tried alone"
        yield (
            f"Of {tools} with limited copies, {alone}{sets}. "
            "They were chosen by their waits, changes, renewals and load."
        )
    else:
        yield f"Of {tools} with limited copies, none causes a delay, so none was tried alone."
    if trials.gain_of_all is not None:
        gain = f"saves {amount(advice.scenario, trials.gain_of_all)}"
        clear = trials.verdict_of_all == "gain"
        yield f"One more copy of every such tool {gain if clear else 'gives no clear gain'}."


def tools_removed(advice: Advice) -> Iterator[str]:
    if (trials := advice.tool_trials) and trials.spare > trials.removed:
        yield (
            f"Of {counted(trials.spare, 'tool')} with several copies, only the "
            f"{trials.removed:,} whose last copy is used least were tried."
        )


def slots(advice: Advice) -> Iterator[str]:
    """The fewest slots that are enough, and the fewest that work at all."""
    given = sorted(set(advice.scenario.shop.tooling.slots.tolist()))
    if advice.smallest_slots is None:
        yield f"Unlimited slots gain {SMALL_GAIN:.0%} or more on every size that was tried."
    else:
        enough = counted(advice.smallest_slots, "slot")
        yield f"Beyond {enough} on each machine, more gain under {SMALL_GAIN:.0%}."
        yield from _noise_warning(advice)
    fewest = counted(advice.fewest_slots or 0, "slot")
    yield f"It takes {fewest} for every operation to have a kit that fits."
    if given[0] != SLOTS_UNSET and given[-1] != UNLIMITED_SLOTS:
        now = f"{given[0]:,} to {given[-1]:,}" if given[1:] else f"{given[0]:,}"
        yield f"The machines now have {now}."


def _noise_warning(advice: Advice) -> Iterator[str]:
    if advice.noise > abs(advice.value) * SMALL_GAIN / 2:
        yield (
            f"The search's noise is {amount(advice.scenario, advice.noise)}, which is large "
            "compared with that; a longer search may move this size."
        )
