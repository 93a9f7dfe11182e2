"""The value of a key in `tooling.kits`, and its validation."""

from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import PlainValidator

from fmssim.model import limits


def _usage(tool: str, usage: Any) -> Any:
    if type(usage) in (int, float) and 0 <= usage <= limits.TIME:
        return float(usage)
    if isinstance(usage, str) and usage == "all":
        return usage
    raise ValueError(
        f"the usage of {tool} is {usage!r:.40}; give a time from 0 to {limits.TIME:,}, "
        'or "all" for the whole operation'
    )


def _kit(value: Any) -> Any:
    if not isinstance(value, list | tuple | Mapping):
        raise ValueError(
            f'{value!r:.40} is not a kit; list its tools, such as ["T1", "T2"], or give the usage '
            'of each, such as { T1 = 3, T2 = "all" }'
        )
    if not value:
        raise ValueError("the kit is empty; list its tools, or leave the routing's tool blank")
    limits.check_limit(len(value), limits.KIT_TOOLS, "tools in one kit")
    for tool in value:
        if type(tool) not in (str, int) or not str(tool).strip():
            raise ValueError(f"{tool!r:.40} is not the name of a tool; give text in quotes")
    names = tuple(str(tool).strip() for tool in value)
    if len(set(names)) < len(names):
        raise ValueError(f"{Counter(names).most_common(1)[0][0]} is listed twice; keep one")
    if isinstance(value, Mapping):
        return {name: _usage(name, time) for name, time in zip(names, value.values(), strict=True)}
    return names


# A list of tools, or a table of each tool's usage.
KitTools = Annotated[tuple[str, ...] | dict[str, float | Literal["all"]], PlainValidator(_kit)]
