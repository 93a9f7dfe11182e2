from itertools import combinations

import numpy as np
import pytest

from fmssim.report.html.station_layout import grid_size, lay_out


def test_stations_along_an_aisle_keep_its_order():
    along = np.array([0, 30, 10, 40, 20])
    positions = lay_out(np.abs(along[:, None] - along))
    assert np.argsort([position.x for position in positions]).tolist() == [0, 2, 4, 1, 3]


def test_a_one_way_loop_is_laid_out_as_a_ring():
    along = np.arange(8)
    positions = np.array(lay_out((along - along[:, None]) % 8), dtype=float)
    positions -= positions.mean(axis=0)
    turns = np.diff(np.unwrap(np.arctan2(positions[:, 1], positions[:, 0])))
    assert (turns > 0).all() or (turns < 0).all()


@pytest.mark.parametrize("longest", [0, 9])
def test_no_two_stations_overlap_and_all_are_inside_the_grid(longest):
    for count in range(2, 45):
        travel = np.random.default_rng(count).integers(0, longest + 1, (count, count))
        np.fill_diagonal(travel, 0)
        positions = lay_out(travel)
        columns, rows = grid_size(count)
        assert all(0 <= x <= columns - 1 and 0 <= y <= rows - 1 for x, y in positions)
        assert all(
            max(abs(a.x - b.x), abs(a.y - b.y)) > 0.94 for a, b in combinations(positions, 2)
        )
