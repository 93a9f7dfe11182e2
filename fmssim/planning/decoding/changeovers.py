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
    family, source = machine.family, machine.source
    if previous > NONE:
        family = floor.options[unsigned(genes.option[unsigned(previous)])].family
        source = floor.operations[unsigned(previous)].source
    elif own.is_prepared:
        return 0
    time = 0 if source == floor.operations[operation].source else own.setup
    if machine.table_number != NONE:
        row = floor.changeovers.shape[2] if family == NONE else family  # the last is for none
        table = unsigned(machine.table_number)
        return int(time + floor.changeovers[table, unsigned(row), unsigned(own.family)])
    return time + (machine.changeover if NONE != family != own.family else 0)


def _no_changeover(problem: Problem, genes: Genes, previous: int, operation: int) -> int:
    """The time that an operation's machine needs after its `previous` one, which may be NONE."""
    return 0


changeover_time = by_floor(_changeover_time, _no_changeover)
