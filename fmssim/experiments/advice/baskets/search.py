"""Screen many baskets with short searches, and then give the best more time."""

from collections.abc import Sequence
from itertools import chain, count, zip_longest

import numpy as np

from fmssim.experiments.advice.baskets.archive import Archive
from fmssim.experiments.advice.baskets.catalogue import Basket, Catalogue, with_units
from fmssim.experiments.advice.baskets.curve import main_points
from fmssim.experiments.advice.baskets.proposals import Proposals, large_baskets, step_down
from fmssim.experiments.advice.comparison import SEED_STEP
from fmssim.experiments.advice.time_limits import TimeLimits

SCREENING_SHARE = 0.5  # of the time that is left for baskets
BASKETS_IN_TIME = 70  # the screening's searches are short enough for this many
MAX_SCREENED = 200  # with a given limit for each search; otherwise three times as many in a minute
RULED_OUT_COUNTS = 0.25  # as a search; the bound is quick
BATCH = 8
# For each round: the most points of the curve, the most rivals, and its share of the time left.
ROUNDS = ((8, 8, 0.5), (5, 4, 1.0))
STRETCH = 2  # of the longest search
DIFFERENT = 0.3  # baskets count as different above this fraction of the best basket's cost


def expected_searches(catalogue: Catalogue, seeds: int, limits: TimeLimits) -> int:
    most = MAX_SCREENED if limits.given else BASKETS_IN_TIME
    every = catalogue.every_basket(most)
    baskets = most if every is None else len(every)
    raced = sum(min(points + rivals, baskets) for points, rivals, _ in ROUNDS)
    return baskets + raced * (seeds if limits.given else 1) if baskets > 1 else 0


class BasketSearch:
    def __init__(
        self,
        archive: Archive,
        sets: Sequence[Basket],
        noise: float,
        seeds: Sequence[int],
        limits: TimeLimits,
    ) -> None:
        self._archive, self._catalogue = archive, archive.catalogue
        self._seeds, self._limits, self._steps = seeds, limits, count(1)
        self._proposals = Proposals(archive, sets, noise, seeds[0])

    def race(self) -> None:
        for number, (points, rivals, share) in enumerate(ROUNDS):
            self._archive.share_plans()
            self._round(f"baskets {number}", self._contenders(points, rivals), share)
        self._archive.share_plans()

    def screen(self) -> None:
        archive, limits, every = self._archive, self._limits, self._proposals.every_basket
        archive.share_plans()
        baskets = BASKETS_IN_TIME if every is None else min(len(every), BASKETS_IN_TIME)
        budget = limits.budget("screening", baskets, SCREENING_SHARE)
        kept = limits.runner.decided("race", lambda: limits.worker_seconds * (1 - SCREENING_SHARE))
        left = MAX_SCREENED * (1 if limits.given else 3 * limits.minutes)
        falling = large_baskets(self._catalogue)
        while left > 0 and (size := self._batch_size(step := next(self._steps), kept)):
            batch = list(dict.fromkeys([*falling, *self._proposals.best(size)]))[:size]
            if not batch:
                return
            found = archive.search([(b, self._seeds[0] + step * SEED_STEP) for b in batch], budget)
            left -= sum(1 if b in archive.searched else RULED_OUT_COUNTS for b in batch)
            lower = (step_down(self._catalogue, found[b]) for b in falling if b in archive.cases)
            falling = [basket for basket in lower if basket not in archive.searched]

    def _batch_size(self, step: int, kept: float) -> int:
        """0 once only the `kept` seconds are left. With a given limit, the workers do not count."""
        limits = self._limits

        def size() -> int:
            in_time = limits.worker_seconds > kept or step == 1
            return max(BATCH, 2 * limits.runner.executor.workers) if in_time else 0

        return BATCH if limits.given else int(limits.runner.decided(f"batch {step}", size))

    def _round(self, stage: str, baskets: Sequence[Basket], share: float) -> None:
        """With time to spare, each basket is searched with every seed."""
        limits, most = self._limits, len(baskets) * len(self._seeds)
        baskets = baskets[: limits.fitting(stage, limits.shortest, len(baskets), share)]
        if baskets:
            long = limits.fitting(f"{stage} in full", limits.longest, most, share)
            seeds, step = self._seeds[: max(long // len(baskets), 1)], next(self._steps)
            budget = limits.budget(stage, len(baskets) * len(seeds), share, STRETCH)
            self._archive.search(
                [(b, s + step * SEED_STEP) for b in baskets for s in seeds], budget
            )

    def _contenders(self, points: int, rivals: int) -> list[Basket]:
        """The points of the curve, the rivals of the last, and the points with fewer units."""
        archive, front = self._archive, self._archive.front()
        main = main_points(front, archive, points)
        fewer = [tuple((units + 1) // 2 for units in basket) for basket in reversed(main)]
        fewer += [with_units(b, n, u - 1) for b in reversed(main) for n, u in enumerate(b) if u]

        def is_open(basket: Basket) -> bool:
            own = archive.value(basket) if basket in archive.cases else np.inf
            return bool(archive.bound(basket) < min(own, archive.to_beat(basket, front)))

        others = chain.from_iterable(zip_longest(self._rivals(front[-1]), fewer))
        chosen = [b for b in dict.fromkeys(others) if b and b not in main and is_open(b)][:rivals]
        # The first and the last point come first, in case time runs out.
        return [*filter(is_open, dict.fromkeys([main[0], *reversed(main)])), *chosen]

    def _rivals(self, best: Basket) -> list[Basket]:
        """The affordable baskets by value, but first those that differ much from all before."""
        archive, catalogue = self._archive, self._catalogue
        ranked = sorted(filter(catalogue.is_affordable, archive.cases), key=archive.value)
        ranked = [basket for basket in ranked[: 4 * BATCH] if archive.is_minimal(basket)]
        different = [best]
        for basket in ranked:
            apart = catalogue.costs(np.abs(np.subtract(different, basket)))
            different += [basket] if apart.min() > DIFFERENT * catalogue.cost(best) else []
        return [*different[1:], *ranked]
