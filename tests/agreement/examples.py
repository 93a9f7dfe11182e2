"""Running a check on many random examples, and making sure that they cover the features.

AGREEMENT_EXAMPLES sets how many examples each check gets, and AGREEMENT_SEED the seed of the first.
"""

import os
import random
from itertools import combinations, combinations_with_replacement

from fmssim.model.scenario.features import OBJECTIVE_FEATURES, Feature

ALL_FEATURES = frozenset(Feature)
EXCLUSIVE_PAIRS = {
    *map(frozenset, combinations(OBJECTIVE_FEATURES, 2)),
    frozenset({Feature.MAX_LATENESS, Feature.WEIGHTS}),
}


def run_examples(check, count, features, in_pairs=True):
    """Call `check(rng, features)`, which returns the scenario that it checked, or None.

    Each pair of `features` must have been in force together in one of the returned scenarios;
    unless `in_pairs`, each feature alone will do.
    """
    first = int(os.environ.get("AGREEMENT_SEED", "0"))
    seeds = range(first, first + int(os.environ.get("AGREEMENT_EXAMPLES", count)))
    seen = set()
    for seed in seeds:
        try:
            scenario = check(random.Random(f"{check.__name__} {seed}"), features)
        except Exception as error:
            error.add_note(f"Repeat this example with AGREEMENT_SEED={seed} AGREEMENT_EXAMPLES=1")
            raise
        if scenario is not None:
            seen |= _pairs(scenario.features)
    if len(seeds) >= count:
        missed = _pairs(features) - EXCLUSIVE_PAIRS - seen
        missed = {pair for pair in missed if in_pairs or len(pair) == 1}
        names = sorted(" with ".join(sorted(feature.name for feature in pair)) for pair in missed)
        assert not missed, f"no example had {'; '.join(names)}: see tests/random_cases.py"


def _pairs(features):
    return set(map(frozenset, combinations_with_replacement(features, 2)))
