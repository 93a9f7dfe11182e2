"""Random instances, in the notation and with the distributions of the paper."""

import re
from typing import NamedTuple

import numpy as np

from fmssim.formats.text.names import numbered
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.routing import build_routing
from fmssim.model.scenario.settings import Settings
from fmssim.model.ticks import Ints

# The paper's Table 2: uniform ranges of parts, operations in a part, machines and tools.
TABLE_2 = {"p": (1, 16), "o": (1, 9), "m": (1, 4), "l": (2, 6)}
TIMES = (10, 20)

_COUNT = r"\d{1,9}(?:(?:-|\.\.)\d{1,9})?"
_TERM = re.compile(rf"([poml])\(({_COUNT}(?:,{_COUNT})*)\)", re.ASCII)


class InstanceSize(NamedTuple):
    """`operations` has an entry for each part."""

    operations: Ints
    machines: int
    tools: int


def generate(
    shape: str, *, seed: int = 1, options: int | None = None, times: tuple[int, int] = TIMES
) -> Scenario:
    """Generate a random scenario.

    Args:
        shape: The numbers of parts, operations per part, machines and tools, such as
            `"p(3)o(5,2,3)m(3)l(5)"`. A number may be a range, as in `o(2-6)`. Omitted numbers are
            drawn as in the paper, and `"random"` draws all of them.
        seed: The seed of the random numbers.
        options: The number of machine and tool pairs that each operation may use. The default is
            every pair.
        times: The shortest and longest processing time. Times are uniform random integers.
            The default is 10 to 20.

    Returns:
        A scenario with that routing and default settings.

    Raises:
        InputError: If an argument is invalid, or the scenario would exceed the size limits.
    """
    limits.check_count("seed", seed, 0)
    if not 0 <= times[0] <= times[1] <= limits.TIME:
        raise InputError(
            f"{times[0]} to {times[1]} is not a range of times; "
            "give the lowest and then the highest, such as 10 and 20"
        )
    if options is not None:
        limits.check_count("options", options, 1)
    random = np.random.default_rng(seed)
    counts, machines, tools = _draw_size(shape, random)
    operations, pairs = int(counts.sum()), machines * max(tools, 1)
    per_operation = min(options or pairs, pairs)
    limits.check_limit(operations * per_operation, limits.OPTIONS, "options", shape)
    if per_operation == pairs:
        pair = np.tile(np.arange(pairs), operations)
    else:
        draws = [random.choice(pairs, per_operation, replace=False) for _ in range(operations)]
        pair = np.sort(draws, axis=1).ravel()
    machine, tool = np.divmod(pair, max(tools, 1))
    part = np.repeat(np.arange(len(counts)), counts)
    step = np.arange(operations) - np.repeat(np.cumsum(counts) - counts, counts)
    names = [
        numbered("p", np.repeat(part + 1, per_operation)),
        numbered("", np.repeat(step + 1, per_operation)),
        numbered("m", machine + 1),
        numbered("l", tool + (tools > 0)),
    ]
    time = random.integers(*times, size=len(pair), endpoint=True)
    return Scenario(build_routing(names, time, shape), Settings(name=f"{shape}, seed {seed}"))


def _draw_size(shape: str, random: np.random.Generator) -> InstanceSize:
    ranges = _parse(shape)
    listed = ranges["o"]

    def draw(letter: str, limit: int, what: str) -> int:
        limits.check_limit(ranges[letter][0][1], limit, what, shape)
        return int(random.integers(*ranges[letter][0], endpoint=True))

    parts = draw("p", limits.OPERATIONS, "parts")
    if len(listed) not in (1, parts):
        raise InputError(
            f"{shape}: o(...) lists {len(listed)} counts for {parts} parts; "
            "give one count, or one for each part"
        )
    low, high = np.array(listed).T
    operations = random.integers(low, high, size=parts, endpoint=True)
    limits.check_limit(int(operations.sum()), limits.OPERATIONS, "operations", shape)
    machines = draw("m", limits.MACHINES, "machines")
    return InstanceSize(operations, machines, draw("l", limits.TOOL_COPIES, "tools"))


def _parse(shape: str) -> dict[str, list[tuple[int, int]]]:
    """For each letter its counts, each as a lowest and a highest value."""
    text = "".join(shape.lower().split())
    terms = _TERM.findall(text)
    given = {letter: list(map(_range, counts.split(","))) for letter, counts in terms}
    whole = text == "random" or (terms and not _TERM.sub("", text) and len(given) == len(terms))
    if not whole or any(len(counts) > 1 for letter, counts in given.items() if letter != "o"):
        raise InputError(
            f"'{shape:.80}' is not a shape; give the numbers of parts, operations per part, "
            "machines and tools as in p(3)o(5,2,3)m(3)l(5), in quotes on a command line"
        )
    for letter, counts in given.items():
        least = 0 if letter == "l" else 1
        if not all(least <= low <= high for low, high in counts):
            raise InputError(
                f"{shape}: {letter}(...) takes counts of {least} or more, or ranges from low to "
                "high"
            )
    if len(given.get("o", ())) > 1:
        given.setdefault("p", [(len(given["o"]), len(given["o"]))])
    return {letter: given.get(letter, [usual]) for letter, usual in TABLE_2.items()}


def _range(text: str) -> tuple[int, int]:
    ends = re.findall(r"\d+", text)
    return int(ends[0]), int(ends[-1])
