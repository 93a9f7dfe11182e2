"""Changeover times as numbers, and the family of each option."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fmssim.model import limits
from fmssim.model.errors import refuse
from fmssim.model.scenario.routing import NO_FAMILY, Routing
from fmssim.model.scenario.settings import ChangeoverTable, Machine, Part, Settings
from fmssim.model.ticks import Floats, Ints

NO_TABLE = -1
UNUSED = -1  # in place of the previous family, on a machine that has had no operation


@dataclass(frozen=True, eq=False)
class Changeovers:
    """Machine m has the table `tables[table[m]]`, or with NO_TABLE the one time `single[m]`.

    A table is indexed by the previous family or UNUSED, and by the next. The families that tables
    need have the lowest numbers. `option_setup` is the routing's setup column. Two operations with
    the same `operation_source` are the same operation of the same product.
    """

    families: tuple[str, ...]
    option_family: Ints
    option_setup: Ints
    operation_source: Ints
    single: Ints
    table: Ints
    tables: Ints

    @property
    def longest(self) -> int:
        """No changeover takes longer."""
        by_family = max(self.single.max(), self.tables.max(initial=0))
        return int(by_family + self.option_setup.max())


def changeover_times(routing: Routing, settings: Settings, machines: Sequence[Machine]) -> Floats:
    """Every time that `build_changeovers` turns into ticks."""
    times = [np.zeros(0) if routing.option_setup is None else np.unique(routing.option_setup)]
    for own in _distinct(_by_machine(settings, machines)):
        if isinstance(own, ChangeoverTable):
            times += [np.ravel(own.times), np.array(own.first or ())]
        else:
            times.append(np.array([own]))
    return np.concatenate(times) * settings.setup.changeover_scale


def build_changeovers(
    routing: Routing,
    settings: Settings,
    machines: Sequence[Machine],
    sources: tuple[Ints, Ints],
    ticks: Callable[[Floats], Ints],
    source: str,
) -> Changeovers | None:
    """None if every changeover takes no time.

    `sources` has the routing's number of each of the shop's operations, and of each of its options.
    """
    own, scale = _by_machine(settings, machines), settings.setup.changeover_scale
    if routing.option_setup is None and not any(own):
        return None
    tables = [given for given in _distinct(own) if isinstance(given, ChangeoverTable)]
    table = np.array([tables.index(given) if given in tables else NO_TABLE for given in own])
    names, family = option_families(routing, settings)
    option_table = table[routing.option_machine]
    refuse(source, list(_missing_families(routing, tables, option_table, names, family)))
    in_tables = np.zeros(len(names), dtype=bool)
    in_tables[family[option_table != NO_TABLE]] = True
    ranked = np.argsort(~in_tables, kind="stable")
    families, count = tuple(names[number] for number in ranked), int(in_tables.sum())
    cells = len(tables) * count**2
    limits.check_limit(cells, limits.CHANGEOVER_TIMES, "changeover times", source)
    times = np.array([_matrix(given, families[:count]) for given in tables])
    setup = np.zeros(len(family)) if routing.option_setup is None else routing.option_setup
    one_family = family.min() == family.max()
    single = [0 if one_family or isinstance(given, ChangeoverTable) else given for given in own]
    changeovers = Changeovers(
        families=families,
        option_family=np.argsort(ranked)[family][sources[1]],
        option_setup=ticks(setup * scale)[sources[1]],
        operation_source=sources[0],
        single=ticks(np.array(single, dtype=np.float64) * scale),
        table=table,
        tables=ticks(times.reshape(len(tables), count + 1, count) * scale),
    )
    return changeovers if changeovers.longest else None


def option_families(routing: Routing, settings: Settings) -> tuple[list[str], Ints]:
    """Names, and each option's: from its row, else from its part's key, else the part's name."""
    by_part = [settings.parts.get(name, Part()).family or name for name in routing.parts]
    number = {name: i for i, name in enumerate(dict.fromkeys([*routing.families, *by_part]))}
    options = np.diff(routing.option_start[routing.part_start])
    family = np.repeat([number[name] for name in by_part], options)
    if routing.option_family is not None:
        family = np.where(routing.option_family == NO_FAMILY, family, routing.option_family)
    return list(number), family


def family_names(routing: Routing, settings: Settings) -> list[str]:
    """The families that some option has."""
    names, family = option_families(routing, settings)
    return [names[number] for number in np.unique(family)]


def _by_machine(settings: Settings, machines: Sequence[Machine]) -> list[float | ChangeoverTable]:
    general = settings.setup.changeover
    return [general if own.changeover is None else own.changeover for own in machines]


def _distinct(own: list[float | ChangeoverTable]) -> list[float | ChangeoverTable]:
    """A table that many machines share is hashed only once."""
    return list(dict.fromkeys({id(given): given for given in own}.values()))


def _missing_families(
    routing: Routing,
    tables: list[ChangeoverTable],
    option_table: Ints,
    names: list[str],
    family: Ints,
) -> Iterator[str]:
    for number, table in enumerate(tables):
        options, listed = np.flatnonzero(option_table == number), set(table.families)
        needed, sample = np.unique(family[options], return_index=True)
        for own, option in zip(needed, options[sample], strict=True):
            if names[own] not in listed:
                part = np.searchsorted(routing.option_start[routing.part_start], option, "right")
                yield (
                    "changeover: the table for "
                    f"{routing.machines[routing.option_machine[option]]} is missing the family "
                    f"'{names[own]}' of {routing.parts[part - 1]}; "
                    "add a row and a column for it, or give the part one of the table's families"
                )


def _matrix(table: ChangeoverTable, families: Sequence[str]) -> Floats:
    """The table for these families, with `first` as its last row. Those that it lacks get 0."""
    index, size = {name: i for i, name in enumerate(table.families)}, len(table.families)
    padded = np.pad(np.array([*table.times, table.first or [0] * size], dtype=np.float64), (0, 1))
    columns = [index.get(name, -1) for name in families]
    return padded[np.ix_([*columns, size], columns)]
