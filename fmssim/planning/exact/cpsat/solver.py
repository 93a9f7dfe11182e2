"""Solving the interval model with CP-SAT."""

import math

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpSolver, CpSolverSolutionCallback

from fmssim.model.plan.order import order_of
from fmssim.planning.exact.cpsat.model import IntervalModel, build_model
from fmssim.planning.exact.cpsat.plans import decisions_of, plan_of
from fmssim.planning.exact.task import SendUpdate, SolverUpdate, StartingPlan, Task, integer_bound

ITERATIONS_PER_UNIT = 100  # of CP-SAT's deterministic time, which is roughly a second
HINT_UNITS = 5  # the deterministic time allowed for completing a hint


def solve_model(task: Task, report: SendUpdate) -> None:
    """Report each better plan and each better bound as it is found."""
    model = build_model(task)
    if task.start:
        hint_start(model, task.start)
    solver = _solver_for(task)
    solver.best_bound_callback = lambda bound: report(SolverUpdate(_value_bound(model, bound), 0))
    status = solver.solve(model.x.model, _SolutionCallback(model, report))
    iterations = min(_iterations(solver.deterministic_time), task.iterations or 2**62)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT rejected the model: {solver.solution_info()}")
    bound = (
        math.inf
        if status == cp_model.INFEASIBLE
        else _value_bound(model, solver.best_objective_bound)
    )
    report(SolverUpdate(bound, iterations))


def hint_start(model: IntervalModel, start: StartingPlan) -> bool:
    """Hint a value for every variable, by solving with the starting plan's decisions fixed."""
    x, fixed = model.x, model.x.model.clone()
    fixed.add_bool_and(decisions_of(model, order_of(x.shop, start.plan)))
    fixed.add(model.value == start.value)
    for operation, tick in zip(x.operations, start.setup_start, strict=True):
        fixed.add_linear_constraint(operation.start, tick * x.subticks, x.last_subtick(tick))
    solver = CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = HINT_UNITS
    solver.parameters.catch_sigint_signal = False
    if solver.solve(fixed) != cp_model.OPTIMAL:
        return False
    values = list(solver.response_proto.solution)
    x.model.proto.solution_hint.vars.extend(range(len(values)))
    x.model.proto.solution_hint.values.extend(values)
    return True


def _solver_for(task: Task) -> CpSolver:
    """The solver needs no time limit, since its process is killed when time is up."""
    solver = CpSolver()
    parameters = solver.parameters
    parameters.random_seed = task.seed % 2**31
    parameters.catch_sigint_signal = False
    parameters.absolute_gap_limit = 0
    parameters.num_workers = task.workers
    if task.iterations is not None:
        parameters.max_deterministic_time = task.iterations / ITERATIONS_PER_UNIT
        parameters.num_workers = 1  # a parallel search is not reproducible
    return solver


def _value_bound(model: IntervalModel, bound: float) -> int:
    return integer_bound(bound) + model.x.shop.least_value


def _iterations(units: float) -> int:
    return math.ceil(units * ITERATIONS_PER_UNIT)


class _SolutionCallback(CpSolverSolutionCallback):
    def __init__(self, model: IntervalModel, report: SendUpdate) -> None:
        super().__init__()
        self._model, self._report = model, report

    def on_solution_callback(self) -> None:
        values = list(self.response_proto.solution)
        self._report(
            SolverUpdate(
                _value_bound(self._model, self.best_objective_bound),
                _iterations(self.deterministic_time),
                plan_of(self._model, values),
                values[self._model.value.index],
            )
        )
