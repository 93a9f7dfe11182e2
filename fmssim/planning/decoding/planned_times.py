"""The times that a plan has according to the decoder."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fmssim.model.errors import NoScheduleError
from fmssim.model.plan import Plan
from fmssim.model.plan.order import order_of
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import Calendar, calendar_from, work_through
from fmssim.planning.decoding.decoder import score, try_genes
from fmssim.planning.decoding.floor import THROUGHOUT, FloorMachineRow
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.genes_to_plan import plan_of
from fmssim.planning.decoding.layout import problem_of
from fmssim.planning.decoding.operators import work_with
from fmssim.planning.decoding.plan_to_genes import bound_to, genes_of
from fmssim.planning.decoding.problem import OperationRow, OptionRow, Problem
from fmssim.planning.decoding.state import LogRow, State
from fmssim.planning.jit.kernels import kernel
from fmssim.planning.jit.tables import NONE


@dataclass(frozen=True)
class PlannedTimes:
    """Times are in ticks, and `value` is as `Shop.value` takes it. The arrays are by operation."""

    makespan: int
    value: int
    setup_start: Ints
    end: Ints
    machine: Ints
    processing: Ints
    problem: Problem
    operator: Ints

    @cached_property
    def start(self) -> Ints:
        """When processing begins, after the setup and any pauses in it."""
        calendar, floor = self.problem.calendar, self.problem.floor
        stays, absences = np.full(len(self.end), NONE), calendar_from([])
        if floor:
            is_attended = floor.machines[FloorMachineRow.attendance][self.machine] == THROUGHOUT
            stays, absences = np.where(is_attended, self.operator, stays), floor.absences
        work = np.column_stack([self.machine, stays, self.processing])
        return _latest_starts(calendar, absences, work, self.setup_start, self.end)


def decode(shop: Shop, plan: Plan) -> PlannedTimes:
    """The times of a plan under the default control. Open operators keep the plan's order here."""
    problem, genes, state = _carried_out(shop, plan)
    steps, chosen = problem.operations[OperationRow.step], problem.options[OptionRow.source]
    return PlannedTimes(
        makespan=int(state.totals[0].makespan),
        value=score(state.totals[0]),
        setup_start=state.log[LogRow.start][steps],
        end=state.log[LogRow.end][steps],
        machine=shop.option_machine[chosen[genes.option]],
        processing=shop.option_time[chosen[genes.option]],
        problem=problem,
        operator=state.log[LogRow.vehicle][steps],
    )


def completed(shop: Shop, plan: Plan) -> Plan:
    """A full plan that keeps every choice of the given one."""
    problem, genes, _ = _carried_out(shop, plan)
    return plan_of(shop, problem, genes)


def _carried_out(shop: Shop, plan: Plan) -> tuple[Problem, Genes, State]:
    order = order_of(shop, plan)
    kept = np.zeros(len(shop.option_time), dtype=bool)
    kept[order.choices.option] = True
    problem = bound_to(shop, problem_of(shop, kept, order.choices.highest_copy + 1), order)
    genes = genes_of(shop, problem, order)
    state = try_genes(problem, genes)
    if state is None or state.totals[0].stuck:
        raise NoScheduleError("the plan cannot be carried out to its end")
    return problem, genes, state


@kernel
def _latest_starts(
    calendar: Calendar, absences: Calendar, work: Ints, begin: Ints, end: Ints
) -> Ints:
    """By bisection, the latest start of each piece of work that still meets its end.

    A row of `work` has the machine, the operator who stays or NONE, and the time.
    """
    starts = begin.copy()
    for i in range(len(starts)):
        machine, operator, time = work[i]
        high = end[i] - time
        while starts[i] < high:
            middle = (starts[i] + high + 1) // 2
            if operator == NONE:
                ends = work_through(calendar, machine, middle, time)[1]
            else:
                ends = work_with(calendar, absences, machine, operator, middle, time)[1]
            if ends <= end[i]:
                starts[i] = middle
            else:
                high = middle - 1
    return starts
