"""The decoder's rule for the time of a changeover."""

from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.problem import Problem, by_floor, floor_of
from fmssim.planning.jit.kernels import unsigned
from fmssim.planning.jit.tables import NONE


def _changeover_time(problem: Problem, genes: Genes, previous: int, operation: int) -> int:
    floor = floor_of(problem)
    if not floor.rules.has_changeovers:
        return 0
    option = unsigned(genes.option[unsigned(operation)])
    own, machine = floor.options[option], floor.machines[problem.options[option].machine]
    family, time = floor.changeovers.shape[2], own.setup  # a table's last row is for no family
    if previous != NONE:
        family = floor.options[unsigned(genes.option[unsigned(previous)])].family
        if floor.operations[unsigned(previous)].source == floor.operations[operation].source:
            time = 0
    if machine.table_number != NONE:
        table = unsigned(machine.table_number)
        return int(time + floor.changeovers[table, unsigned(family), unsigned(own.family)])
    return time + (machine.changeover if previous != NONE and family != own.family else 0)


def _no_changeover(problem: Problem, genes: Genes, previous: int, operation: int) -> int:
    """The time that an operation's machine needs after its `previous` one, which may be NONE."""
    return 0


changeover_time = by_floor(_changeover_time, _no_changeover)
