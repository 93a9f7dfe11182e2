"""One trial of a basket: its lower bound, a search, and the units that the plan can do without."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from fmssim.experiments.advice.baskets.catalogue import Basket, Catalogue, with_units
from fmssim.experiments.advice.runner import Data, trial_inputs
from fmssim.experiments.plan_transfer import renumbered
from fmssim.experiments.trial import Outcome, Trial
from fmssim.model.errors import InputError, NoScheduleError
from fmssim.model.scenario import Scenario
from fmssim.planning import lower_bound


class Findings(NamedTuple):
    """`outcome` has only a bound if that ruled the basket out.

    The plan does as well with the basket `needed`, where it has the outcome `stripped`. For each
    purchase, `losses` has that plan's loss with one unit fewer, or None if it cannot run.
    """

    outcome: Outcome
    needed: Basket
    stripped: Outcome
    losses: list[float | None]

    def to_data(self) -> Data:
        stripped = None if self.stripped is self.outcome else self.stripped.to_data()
        return self.outcome.to_data() | {"without": [self.needed, stripped, self.losses]}

    @classmethod
    def from_data(cls, data: Data) -> Self:
        outcome = Outcome.from_data({key: data[key] for key in data if key != "without"})
        needed, stripped, losses = data["without"]
        return cls(
            outcome, tuple(needed), Outcome.from_data(stripped) if stripped else outcome, losses
        )


@dataclass(frozen=True)
class BasketTrial:
    """There is no search if the lower bound shows that no plan is better than `to_beat`."""

    catalogue: Catalogue
    basket: Basket
    trial: Trial
    to_beat: float | None = None

    def inputs(self) -> Any:
        return [self.basket, trial_inputs(self.trial), self.to_beat]

    def run(self) -> Data:
        if self.to_beat is not None and (ruled_out := self._ruled_out(self.to_beat)):
            return self._alone(ruled_out)
        outcome = self.trial.run()
        return self._stripped(outcome).to_data() if outcome.plan else self._alone(outcome)

    def lost(self) -> Data:
        return self._alone(self.trial.lost())

    def _alone(self, outcome: Outcome) -> Data:
        return Findings(outcome, self.basket, outcome, [None] * len(self.basket)).to_data()

    def _ruled_out(self, to_beat: float) -> Outcome | None:
        try:
            bound = lower_bound(self.trial.scenario)
        except NoScheduleError as error:
            return Outcome.of_error(error)
        return Outcome(lower_bound=bound) if bound >= to_beat else None

    def _stripped(self, outcome: Outcome) -> Findings:
        """Remove each unit that the plan does not need, starting with the most expensive."""
        basket, scenario, best = self.basket, self.trial.scenario, outcome
        losses: list[float | None] = [None] * len(basket)
        for purchase in sorted(range(len(basket)), key=lambda own: -self.catalogue.prices[own]):
            least = 0  # first remove all units at once, and then fewer and fewer
            while least < basket[purchase]:
                fewer = with_units(basket, purchase, least)
                smaller, result = self._simulated(fewer, scenario, best)
                loss = result.value - best.value if result.plan else None
                if loss is not None and loss <= 0:
                    basket, scenario, best = fewer, smaller, result
                    least = 0
                else:
                    losses[purchase] = loss
                    least = math.ceil((least + basket[purchase]) / 2)
        return Findings(outcome, basket, best, losses)

    def _simulated(
        self, basket: Basket, source: Scenario, best: Outcome
    ) -> tuple[Scenario, Outcome]:
        assert best.plan
        try:
            scenario = self.catalogue.scenario(basket)
        except InputError:
            return source, Outcome()
        plan = renumbered(best.plan, source.settings, scenario.settings)
        return scenario, Trial(scenario, 0, candidates=(plan,)).run()
