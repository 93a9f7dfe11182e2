"""What the rule solver and the memetic solver start from, and `--solver rule` itself."""

from dataclasses import dataclass

import numpy as np

from fmssim.model.errors import InputError, suggest
from fmssim.model.order import order_of
from fmssim.model.plan import Plan
from fmssim.model.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoder import genes_of, plan_of, play, value_of
from fmssim.planning.dispatch import RULES, Rule, dispatch, work_left
from fmssim.planning.feasibility import usable_options
from fmssim.planning.placement import policy_options
from fmssim.planning.problem import NONE, Mask, Problem, problem_of, shortlist
from fmssim.planning.request import Request
from fmssim.planning.steps import Genes


@dataclass(frozen=True)
class Seeds:
    """A problem, the options that one placement under its policy allows, and the given start."""

    problem: Problem
    allowed: Mask
    start: Genes | None

    def by_rule(self, name: str, thrift: float = 0.0) -> Genes:
        rank = -work_left(self.problem)
        return dispatch(self.problem, Rule(RULES.index(name), rank, self.allowed, thrift))

    def value(self, genes: Genes) -> int:
        floor = play(self.problem, genes)
        assert floor is not None, "rules and checked plans obey the rules of the floor"
        return value_of(floor)


def seeds_of(request: Request) -> Seeds:
    """Lay the problem out, and compile the decoder and the rules."""
    shop = request.scenario.shop
    usable = usable_options(shop)
    kept = shortlist(shop, usable)
    order = order_of(shop, request.start) if request.start else None
    if order:
        kept[order.choices.option] = True
    problem = problem_of(shop, kept, max(order.choices.copy) + 1 if order else 1)
    request.begin(lambda: _compile(problem))
    allowed = usable[problem.options.source]
    if shop.parts_stay or shop.tools_stay:
        allowed &= _placed(shop, problem, policy_options(shop, usable))
    return Seeds(problem, allowed, genes_of(problem, order) if order else None)


def _compile(problem: Problem) -> None:
    lone = problem._replace(operations=problem.operations[:1].copy())
    lone.operations.last = True
    play(lone, dispatch(lone, Rule(0, np.zeros(1), np.ones(len(lone.options), dtype=bool), 0.0)))


def _placed(shop: Shop, problem: Problem, chosen: Ints) -> Mask:
    """The options that keep each part, or each copy, on the machine where `chosen` has it."""
    options, machine = problem.options, shop.option_machine[chosen]
    allowed = np.ones(len(options), dtype=bool)
    if shop.parts_stay:
        allowed &= options.machine == machine[shop.operation_of[options.source]]
    if shop.tools_stay:
        homes = np.unique(np.stack([shop.option_tool[chosen], machine]), axis=1)
        tool = shop.option_tool[options.source]
        first, end = (np.searchsorted(homes[0], tool, side) for side in ("left", "right"))
        home = homes[1, np.minimum(first + options.number, homes.shape[1] - 1)]
        mounted = (first + options.number < end) & (home == options.machine)
        allowed &= mounted | (options.copy_id == NONE)
    return allowed


def search(request: Request) -> Plan:
    """The plan of the rule named in the parameter `rule`, or the best of all rules."""
    request.expect_parameters("rule")
    names = [str(request.parameters["rule"])] if "rule" in request.parameters else RULES
    if names[0] not in RULES:
        raise InputError(f"rule: there is no rule '{names[0]}'; {suggest(names[0], RULES)}")
    seeds = seeds_of(request)
    plans = [seeds.by_rule(name) for name in names] + ([seeds.start] if seeds.start else [])
    values = list(map(seeds.value, plans))
    request.record(0, min(values), float(np.mean(values)))
    return plan_of(request.scenario.shop, seeds.problem, plans[int(np.argmin(values))])
