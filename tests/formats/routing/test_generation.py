import numpy as np
import pytest

from fmssim.formats import generate
from fmssim.model.errors import InputError


def test_a_shape_has_its_counts_and_every_pair():
    routing = generate("p(3)o(5,2,3)m(3)l(5)").routing
    assert np.diff(routing.part_start).tolist() == [5, 2, 3]
    assert (routing.machines, len(routing.tools)) == (("m1", "m2", "m3"), 5)
    assert set(np.diff(routing.option_start)) == {15}
    assert set(routing.option_time) == set(range(10, 21))


def test_the_seed_alone_decides():
    first, again, other = (generate("random", seed=seed).routing for seed in (4, 4, 5))
    assert first == again != other


def test_counts_that_are_left_out_cover_the_papers_ranges():
    routings = [generate("p(4)", seed=seed).routing for seed in range(30)]
    assert {len(routing.machines) for routing in routings} == {1, 2, 3, 4}
    assert {len(routing.tools) for routing in routings} == {2, 3, 4, 5, 6}
    assert {n for routing in routings for n in np.diff(routing.part_start)} == set(range(1, 10))


def test_few_options_ranges_and_no_tools():
    routing = generate("P(50) O(2-3) M(40) L(0)", options=6, times=(1, 2)).routing
    assert (set(np.diff(routing.option_start)), set(np.diff(routing.part_start))) == ({6}, {2, 3})
    assert (routing.tools, set(routing.option_time)) == ((), {1, 2})


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        ("3x3", "is not a shape"),
        ("p(2)p(3)", "is not a shape"),
        ("p(3)o(1,2)", "2 counts for 3 parts"),
        ("m(0)", "counts of 1 or more"),
        ("p(100000)o(9)", "operations exceed the limit"),
        ("p(100)o(9)m(1000)l(1000)", "options exceed the limit"),
    ],
)
def test_a_faulty_shape_is_explained(shape, message):
    with pytest.raises(InputError, match=message):
        generate(shape)
