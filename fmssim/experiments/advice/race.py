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
    """If there is no contest, the time goes to the additions that come nearest."""
    baseline, seeds = comparison.baseline, len(comparison.seeds)
    for number, (most, share) in enumerate(ROUNDS):
        now, stage = ranking(), f"race {number}"
        contenders = now.contenders()
        if not now.noise or (limits.given and len(contenders) < 2):
            return
        # A better plan of the baseline could hide a clear gain that is not searched again.
        chosen = [*contenders, *filter(now.has_clear_gain, now.cases)]
        chosen += [] if contenders[1:] else now.by_promise()
        cases = dict.fromkeys([baseline, *(now.cases[supply] for supply in chosen)])
        members = [case for case in cases if len(case.earlier) == number][: most + 1]
        fit = limits.fitting(stage, limits.shortest, seeds * len(members)) // seeds
        if fit < 2:
            return
        comparison.search_again(members[:fit], limits.budget(stage, seeds * fit, share, STRETCH))
