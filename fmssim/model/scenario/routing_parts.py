"""A routing with fewer parts, or with more."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from fmssim.model import limits
from fmssim.model.scenario.resources import repeat_spans
from fmssim.model.scenario.routing import NO_FAMILY, Routing, natural_key
from fmssim.model.ticks import Floats, Ints

# Names, and for each option a number among them or -1.
Coded = tuple[tuple[str, ...], Ints]


def of_parts(routing: Routing, parts: Sequence[int], at_most: int = limits.OPERATIONS) -> Routing:
    """These parts' first operations, with the machines, tools and families that they use."""
    spans = [range(*routing.part_start[part : part + 2].tolist())[:at_most] for part in parts]
    operation = np.fromiter(chain.from_iterable(spans), np.int64)
    option_start, option = repeat_spans(routing.option_start, operation)
    return _routing(
        tuple(routing.parts[part] for part in parts),
        tuple(routing.operations[i] for i in operation.tolist()),
        (np.cumsum([0, *map(len, spans)]), option_start),
        [_used(names, codes[option]) for names, codes in _coded(routing)],
        _times(routing)[:, option],
    )


def joined(first: Routing, second: Routing) -> Routing:
    """The parts of one routing, and then those of another."""
    part_start = np.append(first.part_start, second.part_start[1:] + len(first.operations))
    option_start = np.append(first.option_start, second.option_start[1:] + len(first.option_time))
    return _routing(
        first.parts + second.parts,
        first.operations + second.operations,
        (part_start, option_start),
        list(map(_united, _coded(first), _coded(second))),
        np.hstack([_times(first), _times(second)]),
    )


def _coded(routing: Routing) -> list[Coded]:
    family = routing.option_family
    family = np.full_like(routing.option_tool, NO_FAMILY) if family is None else family
    return [
        (routing.machines, routing.option_machine),
        (routing.tools, routing.option_tool),
        (routing.families, family),
    ]


def _times(routing: Routing) -> Floats:
    setup = routing.option_setup
    return np.stack([routing.option_time, 0 * routing.option_time if setup is None else setup])


def _routing(
    parts: tuple[str, ...],
    operations: tuple[str, ...],
    starts: tuple[Ints, Ints],
    coded: list[Coded],
    times: Floats,
) -> Routing:
    (machines, machine), (tools, tool), (families, family) = coded
    return Routing(
        parts=parts,
        operations=operations,
        machines=machines,
        tools=tools,
        part_start=starts[0],
        option_start=starts[1],
        option_machine=machine,
        option_tool=tool,
        option_time=times[0],
        option_setup=times[1] if times[1].any() else None,
        families=families,
        option_family=family if families else None,
    )


def _used(names: tuple[str, ...], codes: Ints) -> Coded:
    used = np.unique(codes[codes >= 0])
    return tuple(names[i] for i in used), np.where(codes < 0, -1, np.searchsorted(used, codes))


def _united(first: Coded, second: Coded) -> Coded:
    names = tuple(sorted({*first[0], *second[0]}, key=lambda name: (natural_key(name), name)))
    index = {name: i for i, name in enumerate(names)}
    numbers = [np.array([*map(index.get, own), -1])[codes] for own, codes in (first, second)]
    return names, np.concatenate(numbers)
