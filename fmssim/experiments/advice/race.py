"""Give the additions that may be the best more search, together with the scenario as it is."""

from collections.abc import Callable

from fmssim.experiments.advice.comparison import Comparison
from fmssim.experiments.advice.ranking import Ranking
from fmssim.experiments.advice.time_limits import TimeLimits

# For each round, the most additions in it and its share of the time that is left.
ROUNDS = ((7, 0.45), (3, 1.0))
STRETCH = 2  # of the longest search


def expected_searches(additions: int, seeds: int) -> int:
    return seeds * sum(min(most, additions) + 1 for most, _ in ROUNDS) if additions > 1 else 0


def race(comparison: Comparison, ranking: Callable[[], Ranking], limits: TimeLimits) -> None:
    """If there is no contest, the time that is left goes to all cases that are still level."""
    baseline, seeds = comparison.baseline, len(comparison.seeds)
    for number, (most, share) in enumerate(ROUNDS):
        now, stage = ranking(), f"race {number}"
        level = [case for case in comparison.cases if len(case.earlier) == number and case.values]
        contenders = now.contenders()
        if not now.noise or (limits.given and len(contenders) < 2):
            return
        # A better plan of the baseline could hide a clear gain that is not searched again.
        chosen = [now.cases[s] for s in (*contenders, *filter(now.has_clear_gain, now.cases))]
        members = [case for case in dict.fromkeys([baseline, *chosen]) if case in level][: most + 1]
        if len(contenders) < 2:
            fit = limits.fitting(f"{stage} of all", limits.shortest, seeds * len(level))
            members, share = level if fit == seeds * len(level) else members, 1
        fit = limits.fitting(stage, limits.shortest, seeds * len(members)) // seeds
        if fit < 2:
            return
        comparison.search_again(members[:fit], limits.budget(stage, seeds * fit, share, STRETCH))
