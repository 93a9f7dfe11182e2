"""Routes that name only machines, with their times in a list or in columns of their own."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from fmssim.formats.routing.form_choice import TIME_ORDERS, FormChoice
from fmssim.formats.routing.form_words import (
    common_kind,
    is_zero,
    machine_name,
    marks_no_option,
    mentioned_kinds,
)
from fmssim.formats.routing.forms.long_grid import Option, Rewritten, long_grid
from fmssim.formats.routing.forms.matrix import time_columns
from fmssim.formats.routing.forms.pairs import named_machine
from fmssim.formats.routing.forms.part_rows import PartRows
from fmssim.formats.routing.forms.route_text import ARROW, lists_in
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.names import name_in, normalized_name
from fmssim.model.scenario.routing import refuse_rows

Problems = list[tuple[int, str]]

_LAST_NUMBER = re.compile(r"\D*0*(\d+)")
_SURE_SIGNS = re.compile(r"[,;\[(]|\d[- ]\w{0,3}\d")


def route_column_form(table: PartRows, form: FormChoice) -> Rewritten | None:
    """A column of routes such as `M2-M1`, beside one of lists of times, or beside a matrix."""
    if table.repeats_parts():
        return None
    kinds = {at: table.kinds(at) for at in table.others}
    listed = [at for at in table.others if kinds[at] & {"route", "machine", "operation"}]
    listed += [at for at in table.others if any(map(ARROW.search, table.samples[at][:5]))]
    listed = [at for at in listed if "time" not in kinds[at] and _holds_lists(table.samples[at])]
    for route in sorted(listed, key=lambda at: not kinds[at] & {"route", "machine"}):
        for times in (at for at in table.others if "time" in kinds[at]):
            if rewritten := _with_listed_times(table, route, times, form):
                return rewritten
    columns = [at for at in time_columns(table) if at not in listed]
    rivals = [at for field in ("operation", "time") for at in table.having(field)]
    if not listed or len(columns) < 2 or not set(rivals) <= set(listed):
        return None
    names = [machine_name(table.headings[at]) for at in columns]
    routes = [_route(cell, names) for cell in table.cells[:, listed[0]]]
    place = _places(names, {name for route in routes for name in route})
    matching = sum(set(route) <= set(place) for route in routes)
    is_known = common_kind(names) in ("operation", "time") or 2 * matching >= len(routes)
    if max(map(len, routes)) < 2 or not is_known:
        return None
    return with_routes(table, columns, routes, form, {listed[0]: ("machine", "the route")})


def with_routes(
    table: PartRows,
    columns: list[int],
    routes: Sequence[list[str]],
    form: FormChoice,
    used: dict[int, tuple[str, str]],
    guess: str = "",
) -> Rewritten:
    """`columns` hold the times of the steps of each row's route, or those of its machines."""
    names = [name_in(machine_name(table.headings[at])) for at in columns]
    visited = {name for route in routes for name in route if not marks_no_option(name)}
    place = _places(names, visited)
    kind = common_kind(names)
    are_steps = kind in ("operation", "time") or not any(names) or "".join(names).isdecimal()
    order, warnings = form.use(TIME_ORDERS), []
    if not order:
        is_by_machine = not are_steps and (kind == "machine" or bool(visited & set(place)))
        order = guess or TIME_ORDERS[is_by_machine]
        if guess or (kind != "operation" and not (is_by_machine and visited <= set(names))):
            warnings.append(_guess(order, bool(guess)))
    problems: Problems = []
    if order == "times-by-step":
        options = list(_by_step(table, columns, routes))
    else:
        machines = [name or f"m{number}" for number, name in enumerate(names, 1)]
        if order == "positions":
            routes, place = _from_positions(table, routes, machines, problems), _places(machines)
        options = list(
            _by_machine(table, dict(zip(columns, machines, strict=True)), routes, place, problems)
        )
    refuse_rows(table.grid.source, problems)
    for number, (at, name) in enumerate(zip(columns, names, strict=True), 1):
        used[at] = ("time", f"of step {number}" if order == "times-by-step" else f"on {name}")
    return long_grid(table, options, used, warnings, form)


def _holds_lists(texts: list[str]) -> bool:
    """Of names or of numbers. `OP-10` is one name."""
    ways = (way for text in texts for way in lists_in(text))
    return any(len(way) > 1 and len(set(map(is_time, way))) == 1 for way in ways)


def _with_listed_times(
    table: PartRows, route: int, times: int, form: FormChoice
) -> Rewritten | None:
    rows = [_matched(*cells) for cells in table.cells[:, [route, times]].tolist()]
    is_list = [not is_time(cell) and bool(cell) for cell in table.cells[:, times]]
    lengths = [len(pairs) for pairs in rows]
    if max(lengths) < 2 and not any(_time_lists(c)[0][1:] for c in table.cells[is_list, times]):
        return None
    if not any(is_list) and not all(lengths):
        return None  # decimal commas, beside lists of choices
    problems = [
        (
            int(table.rows[row, times]),
            f"the route '{cells[0]:.40}' and the times '{cells[1]:.40}' do not match; "
            "give one time for each machine",
        )
        for row, cells in enumerate(table.cells[:, [route, times]].tolist())
        if any(cells) and not rows[row]
    ]
    refuse_rows(table.grid.source, problems)
    options = (
        Option(row, times, str(number), *pair)
        for row, pairs in enumerate(rows)
        for number, pair in enumerate(pairs, 1)
    )
    heading = table.headings[route].casefold()
    is_sure = (
        "route" in mentioned_kinds(heading)
        or "order" in heading
        or any(map(ARROW.search, table.samples[route]))
    )
    guess = (
        f"the lists in the column '{table.headings[route]}' are read as routes; "
        "if they are alternative machines, give each its own row"
    )
    used = {route: ("machine", "the route"), times: ("time", "of each step")}
    return long_grid(table, options, used, [] if is_sure else [guess], form)


def _time_lists(cell: str) -> list[list[str]]:
    return [pieces for pieces in lists_in(cell) if all(map(is_time, pieces))] or [[]]


def _matched(route: str, times: str) -> list[tuple[str, str]]:
    """The two lists, split so that they are equally long. `Big mill` and `3,5` are no lists."""
    may_split = not is_time(times) or _SURE_SIGNS.search(route) or ARROW.search(route)
    for numbers in _time_lists(times) if may_split else [[times]]:
        for names in lists_in(route) if route else ():
            if len(names) == len(numbers) and not ARROW.search(" ".join(names)):
                return list(zip(names, numbers, strict=True))
    return []


def _route(cell: str, headings: list[str]) -> list[str]:
    """Of the ways to split a route, one that gives the machines' names, if there is one."""
    ways = list(lists_in(cell)) if cell else [[]]
    return next((way for way in ways if set(way) <= set(_places(headings, set(way)))), ways[0])


def _places(headings: list[str], visited: set[str] | None = None) -> dict[str, int]:
    """The column of each machine, which a route gives by its name or by its number."""
    visited = set(headings) if visited is None else visited
    by_name = {normalized_name(name): at for at, name in enumerate(headings)}
    numbers = [_LAST_NUMBER.fullmatch(name) for name in headings]
    by_number = {found[1]: at for at, found in enumerate(numbers) if found}
    if len(by_number) < len(headings) or ("0" in visited and "0" not in by_number):
        by_number = {str(at + ("0" not in visited)): at for at in range(len(headings))}
    known = {normalized_name(number): at for number, at in by_number.items()} | by_name
    return {name: known[key] for name in visited if (key := normalized_name(name)) in known}


def _by_step(table: PartRows, columns: list[int], routes: Sequence[list[str]]) -> Iterator[Option]:
    """A short route may be filled up with zeros, if no machine has that number."""
    times = table.cells[:, columns].tolist()
    steps = [list(zip_longest(*row, fillvalue="")) for row in zip(routes, times, strict=True)]
    working = {machine for row in steps for machine, time in row if not is_zero(time)}
    for row, pairs in enumerate(steps):
        for step, (machine, time) in enumerate(pairs):
            is_none = marks_no_option(machine) or (machine == "0" and machine not in working)
            if not (is_none and (marks_no_option(time) or is_zero(time))):
                at = columns[min(step, len(columns) - 1)]
                yield Option(row, at, str(step + 1), named_machine(machine), time)


def _by_machine(
    table: PartRows,
    machines: dict[int, str],
    routes: Sequence[list[str]],
    place: dict[str, int],
    problems: Problems,
) -> Iterator[Option]:
    columns = list(machines)
    for row, route in enumerate(routes):
        cells, number = table.cells[row], int(table.rows[row, columns[0]])
        route = [name for name in route if name in place or not marks_no_option(name)]
        visited = [columns[place[name]] for name in route if name in place]
        problems += [
            (number, f"the route's machine '{name:.30}' has no column of times; add one")
            for name in route
            if name not in place
        ]
        problems += [
            (number, f"there is a time on {name}, which is not on the route; correct one of them")
            for at, name in machines.items()
            if at not in visited and not (marks_no_option(cells[at]) or is_zero(cells[at]))
        ]
        for step, at in enumerate(visited, 1):
            yield Option(row, at, str(step), machines[at], cells[at])


def _from_positions(
    table: PartRows, positions: Sequence[list[str]], machines: list[str], problems: Problems
) -> list[list[str]]:
    """Each machine's column has its place in the route. A 0 is none, unless every row has one."""
    first = 0 if all(row.count("0") == 1 for row in positions) else 1
    routes = []
    for row, cells in enumerate(positions):
        given = [(c, m) for c, m in zip(cells, machines, strict=False) if not marks_no_option(c)]
        places = sorted((int(cell), name) for cell, name in given if cell[:9].isdecimal())
        kept = [(place, name) for place, name in places if place >= first]
        if len(places) < len(given) or len({place for place, _ in kept}) < len(kept):
            cause = "the positions in the route must be different whole numbers; correct them"
            problems.append((int(table.rows[row, -1]), cause))
        routes.append([name for _, name in kept])
    return routes


def _guess(order: str, offers_positions: bool) -> str:
    meanings = {
        "times-by-step": "a row's times are in the order of its route",
        "times-by-machine": "each column has the times of one machine",
        "positions": "each column is one machine, with its time and its position in the route",
    }
    others = [word for word in TIME_ORDERS[: 2 + offers_positions] if word != order]
    instead = "; ".join(f"--form {word} means that {meanings[word]}" for word in others)
    return f"it is assumed that {meanings[order]}, as with --form {order}; {instead}"
