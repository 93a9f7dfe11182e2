"""The algorithm's parameters, with the paper's values where it gives them."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from fmssim.model.errors import refuse, suggest

MAX_CHROMOSOMES = 100_000

Share = Annotated[float, Field(ge=0, le=1, description="a number from 0 to 1")]
Count = Annotated[int, Field(ge=1, description="a whole number of 1 or more")]
Size = Annotated[
    int,
    Field(ge=2, le=MAX_CHROMOSOMES, description=f"a whole number from 2 to {MAX_CHROMOSOMES:,}"),
]


class EaParameters(BaseModel):
    """`survivors` is the parents' share of the next generation.

    The search ends after `generations`, or after `stagnation` generations without a better plan.
    A request with `iterations` ignores `generations`, and uses `stagnation` only if it was set.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)

    population: Size = 500
    crossover: Share = 0.9
    mutation: Share = 0.1
    survivors: Share = 0.3
    generations: Count = 700
    # The paper gives no values for these two.
    tournament: Size = 2
    stagnation: Count = 200


def read_parameters(given: Mapping[str, Any]) -> EaParameters:
    """Validate a user's values, and report all of their problems at once."""
    try:
        return EaParameters.model_validate(dict(given))
    except ValidationError as error:
        names = [str(detail["loc"][0]) for detail in error.errors()]
    fields = EaParameters.model_fields
    refuse(
        "solver ea",
        [
            f"{name}: {given[name]!r:.60} is not allowed; give {fields[name].description}"
            if name in fields
            else f"there is no parameter '{name}'; {suggest(name, fields)}"
            for name in names
        ],
    )
    raise AssertionError(names)
