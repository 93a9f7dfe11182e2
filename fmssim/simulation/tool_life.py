"""How much of each copy's life is used up."""

from collections.abc import Iterator, Sequence

from fmssim.model.plan.choices import Choices
from fmssim.model.plan.preloading import Copy
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import UNLIMITED_LIFE, WHOLE_TIME


class ToolLife:
    """Life is counted by nominal times, in the shop's ticks. `copies` are in the kit's order."""

    def __init__(self, shop: Shop, choices: Choices) -> None:
        self._shop, self._choices = shop, choices
        lives = enumerate(shop.tooling.life.tolist())
        self._life: dict[int, int] = {tool: life for tool, life in lives if life != UNLIMITED_LIFE}
        self._used = dict(shop.past.wear)

    def worn(self, operation: int, copies: Sequence[Copy]) -> list[Copy]:
        """The copies that have too little life left for an operation."""
        return [
            copy
            for copy, usage in self._usages(operation, copies)
            if self._used.get(copy, 0) + usage > self._life[copy[0]]
        ]

    def renew(self, copy: Copy) -> None:
        self._used[copy] = 0

    def use_up(self, operation: int, copies: Sequence[Copy]) -> None:
        for copy, usage in self._usages(operation, copies):
            self._used[copy] = self._used.get(copy, 0) + usage

    def _usages(self, operation: int, copies: Sequence[Copy]) -> Iterator[tuple[Copy, int]]:
        if self._life and copies:
            nominal = self._shop.option_time.item(self._choices.option[operation])
            pieces = self._shop.part_pieces.item(self._shop.part_of[operation])
            kit = self._shop.kits[self._choices.kit[operation]]
            for copy, usage in zip(copies, kit.usage, strict=True):
                if copy[0] in self._life:
                    yield copy, nominal if usage == WHOLE_TIME else usage * pieces
