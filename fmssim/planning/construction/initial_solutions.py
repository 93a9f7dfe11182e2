"""What the rule solver and the memetic solver start from, and `--solver rule` itself."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from fmssim.model.errors import InputError, suggest
from fmssim.model.plan import Plan
from fmssim.model.plan.order import order_of
from fmssim.model.scenario.features import SIMULATION_ONLY
from fmssim.model.scenario.shop import NO_DUE
from fmssim.model.ticks import Ints
from fmssim.planning.construction.allocation import (
    allocation_for,
    allocation_in,
    no_allocation,
    reallocate,
)
from fmssim.planning.construction.dispatch import (
    ABBREVIATIONS,
    ATC,
    BY_COST,
    DUE_DATE_RULES,
    EDD,
    GENERAL_RULES,
    RULES,
    Rule,
    atc_rule,
    compile_dispatch,
    dispatch,
    is_slow_to_dispatch,
    try_dispatch,
    work_left,
)
from fmssim.planning.construction.placement import policy_options
from fmssim.planning.construction.shortlist import shortlist
from fmssim.planning.decoding.decoder import DECODED, compile_decoder, rank_of, try_genes
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.genes_to_plan import plan_of
from fmssim.planning.decoding.layout import option_numbers, problem_of
from fmssim.planning.decoding.plan_to_genes import genes_of
from fmssim.planning.decoding.problem import DUE_DATE_OBJECTIVES, OperationRow, Problem
from fmssim.planning.parameters import ATC_LOOKAHEAD, MAX_RULE_RETRIES
from fmssim.planning.request import Request

SUPPORTED = DECODED | SIMULATION_ONLY


@dataclass(frozen=True)
class InitialSolutions:
    """A problem, the allocation that rules must keep to, and the user's start.

    In a re-plan the start comes from the old plan, which a long search has made.
    """

    problem: Problem
    allocation: Ints
    start: Genes | None
    is_replan: bool = False

    def rule(self, name: str) -> Rule:
        kind, work = RULES.index(name), work_left(self.problem)
        if kind == ATC:
            return atc_rule(self.problem, work, self.allocation, ATC_LOOKAHEAD)
        due = self.problem.operations[OperationRow.due].astype(float)
        return Rule(kind, due if kind == EDD else -work, self.allocation, 0.0)

    @property
    def builds_on_start(self) -> bool:
        """Whether the user gave a start, and rules take so long that one of them must do."""
        return self.start is not None and is_slow_to_dispatch(self.problem)

    def first_plans(self) -> list[Genes]:
        """The plans of which the memetic solver starts from the best."""
        if not self.builds_on_start:
            return self.plans()
        by_due_date = self.problem.rules.objective in DUE_DATE_OBJECTIVES
        return self.plans((RULES[ATC if by_due_date else 0],))

    def plans(self, names: tuple[str, ...] = ()) -> list[Genes]:
        """The user's start, if any, and the plan of each rule named, or of all that suit."""
        if not names:
            names = RULES if self.problem.rules.objective in DUE_DATE_OBJECTIVES else GENERAL_RULES
        by_rules = (try_dispatch(self.problem, self.rule(name)) for name in names)
        return list(filter(None, (self.start, *by_rules))) or [self._by_random_ranks()]

    def _by_random_ranks(self) -> Genes:
        """For a re-planned shop in which each rule has met a deadlock."""
        random, count = np.random.default_rng(0), len(self.problem.operations)
        draws = (random.exponential(NO_DUE**0.5, count) for _ in range(MAX_RULE_RETRIES))
        *rules, last = (Rule(BY_COST, rank, self.allocation, 0.0) for rank in draws)
        plans = (try_dispatch(self.problem, rule) for rule in rules)
        return next(filter(None, plans), None) or dispatch(self.problem, last)


def initial_solutions(request: Request) -> InitialSolutions:
    """Lay the problem out, and decode the user's start."""
    shop = request.scenario.shop
    kept = shortlist(shop, request.usable)
    order = order_of(shop, request.start) if request.start else None
    if order and request.usable[order.choices.option].all():
        kept[order.choices.option] = True
    else:
        order = None
    problem = problem_of(shop, kept, order.choices.highest_copy + 1 if order else 1)
    request.begin(lambda: compile_dispatch(problem))
    request.begin(lambda: compile_decoder(problem))
    start = genes_of(shop, problem, order) if order else None
    start = start if start and try_genes(problem, start) else None
    if request.start and start is None:
        warnings.warn(
            f"{request.start.source or 'start'}: the plan cannot be carried out in this scenario, "
            "so the search starts without it; simulate it to see why",
            stacklevel=1,
        )
    if not shop.tools_stay:
        return InitialSolutions(problem, no_allocation(problem), start, shop.past.now > 0)
    option = option_numbers(shop, problem)[policy_options(shop, request.usable)]
    return _with_better_allocation(
        InitialSolutions(problem, allocation_for(problem, option), start, shop.past.now > 0)
    )


def _with_better_allocation(initial: InitialSolutions) -> InitialSolutions:
    """Mount the copies elsewhere if that serves the first rule better."""
    problem, rule = initial.problem, initial.rule(RULES[0])
    if (given := try_dispatch(problem, rule)) is None:
        return initial
    found = reallocate(problem, given, rule, np.random.default_rng(0))
    if rank_of(problem, found) < rank_of(problem, given):
        return replace(initial, allocation=allocation_in(problem, found))
    return initial


def search(request: Request) -> Plan:
    """The plan of the rule named in the parameter `rule`, or the best of all rules."""
    request.expect_parameters("rule")
    request.check_supported("rule", SUPPORTED, "remove it from the scenario")
    names = (_named_rule(request),) if "rule" in request.parameters else ()
    initial = initial_solutions(request)
    plans = initial.plans(names)
    ranks = [rank_of(initial.problem, genes) for genes in plans]
    value, makespan = min(ranks)
    request.record(0, value, float(np.mean(ranks, axis=0)[0]), makespan)
    return plan_of(request.scenario.shop, initial.problem, plans[ranks.index(min(ranks))])


def _named_rule(request: Request) -> str:
    given = str(request.parameters["rule"])
    name = ABBREVIATIONS.get(given.lower(), given)
    if name not in RULES:
        raise InputError(f"rule: there is no rule '{given}'; {suggest(given, RULES)}")
    if name in DUE_DATE_RULES and request.scenario.shop.due.min() == NO_DUE:
        warnings.warn(
            f"rule: {name} ranks parts by due date, but no part has one; set parts.NAME.due",
            stacklevel=1,
        )
    return name
