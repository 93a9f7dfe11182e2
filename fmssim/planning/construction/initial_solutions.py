"""What the rule solver and the memetic solver start from, and `--solver rule` itself."""

from dataclasses import dataclass, replace

import numpy as np

from fmssim.model.errors import InputError, suggest
from fmssim.model.plan import Plan
from fmssim.model.plan.order import order_of
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.construction.dispatch import RULES, Rule, dispatch, work_left
from fmssim.planning.construction.homes import allowed_by, homes_of, rehomed
from fmssim.planning.construction.placement import policy_options
from fmssim.planning.decoding.decoder import play, value_of
from fmssim.planning.decoding.genes_to_plan import plan_of
from fmssim.planning.decoding.plan_to_genes import genes_of
from fmssim.planning.decoding.problem import NONE, Mask, Problem, problem_of, shortlist
from fmssim.planning.decoding.rules import Genes
from fmssim.planning.request import Request


@dataclass(frozen=True)
class Seeds:
    """A problem, the options that rules may use where tools stay, and the user's start."""

    problem: Problem
    allowed: Mask
    start: Genes | None

    def rule(self, name: str) -> Rule:
        return Rule(RULES.index(name), -work_left(self.problem), self.allowed, 0.0)

    def candidates(self, names: tuple[str, ...] = RULES) -> list[Genes]:
        """The user's start, if any, and each rule's plan."""
        by_rules = [dispatch(self.problem, self.rule(name)) for name in names]
        return [self.start, *by_rules] if self.start else by_rules


def seeds_of(request: Request) -> Seeds:
    """Lay the problem out. A start that cannot be carried out in this shop is left aside."""
    shop = request.scenario.shop
    usable = request.usable
    kept = shortlist(shop, usable)
    order = order_of(shop, request.start) if request.start else None
    if order and usable[order.choices.option].all():
        kept[order.choices.option] = True
    else:
        order = None
    problem = problem_of(shop, kept, max(order.choices.copy) + 1 if order else 1)
    request.begin(lambda: _compile(problem))
    start = genes_of(problem, order) if order else None
    everything = np.ones(len(problem.options), dtype=bool)
    seeds = Seeds(problem, everything, start if start and play(problem, start) else None)
    if shop.tools_stay:
        return _rehomed(
            replace(seeds, allowed=_mounted(shop, problem, policy_options(shop, usable)))
        )
    return seeds


def _compile(problem: Problem) -> None:
    lone = problem._replace(operations=problem.operations[:1].copy())
    lone.operations.last = True
    value_of(lone, dispatch(lone, Rule(0, np.zeros(1), np.ones(len(lone.options), bool), 0.0)))


def _mounted(shop: Shop, problem: Problem, chosen: Ints) -> Mask:
    """The options that keep each copy, and each part that stays, where `chosen` has it."""
    options, machine = problem.options, shop.option_machine[chosen]
    mounts = np.unique(np.stack([shop.option_tool[chosen], machine]), axis=1)
    tool = shop.option_tool[options.source]
    first, end = np.searchsorted(mounts[0], tool), np.searchsorted(mounts[0], tool, "right")
    home = mounts[1, np.minimum(first + options.number, mounts.shape[1] - 1)]
    allowed: Mask = (first + options.number < end) & (home == options.machine)
    allowed |= options.copy_id == NONE
    if shop.parts_stay:
        allowed &= options.machine == machine[shop.operation_of[options.source]]
    return allowed


def _rehomed(seeds: Seeds) -> Seeds:
    """Mount the copies elsewhere if that serves the first rule better."""
    problem, rule = seeds.problem, seeds.rule(RULES[0])
    given = dispatch(problem, rule)
    found = rehomed(problem, given, rule, np.random.default_rng(0))
    if value_of(problem, found) < value_of(problem, given):
        return replace(seeds, allowed=allowed_by(problem, homes_of(problem, found)))
    return seeds


def search(request: Request) -> Plan:
    """The plan of the rule named in the parameter `rule`, or the best of all rules."""
    request.expect_parameters("rule")
    names = (str(request.parameters["rule"]),) if "rule" in request.parameters else RULES
    if names[0] not in RULES:
        raise InputError(f"rule: there is no rule '{names[0]}'; {suggest(names[0], RULES)}")
    seeds = seeds_of(request)
    plans = seeds.candidates(names)
    values = [value_of(seeds.problem, genes) for genes in plans]
    request.record(0, min(values), float(np.mean(values)))
    return plan_of(request.scenario.shop, seeds.problem, plans[int(np.argmin(values))])
