"""Each operation on spans, compared with counting tick by tick."""

from hypothesis import given
from hypothesis import strategies as st

from fmssim.analysis.timeline.spans import Spans, partition

TICKS = st.integers(0, 20)
SPANS = st.lists(st.tuples(TICKS, TICKS), max_size=4)


def ticks_in(spans):
    return {tick for start, end in spans for tick in range(start, end)}


@given(SPANS, TICKS, TICKS)
def test_free_time_is_what_no_span_covers(spans, start, length):
    free = set(range(start, start + length)) - ticks_in(spans)
    assert Spans(spans).free_time(start, start + length) == len(free)
    assert ticks_in(Spans(spans).free_spans(start, start + length)) == free
    covered = ticks_in(Spans(spans).covered_spans(start, start + length))
    assert covered == set(range(start, start + length)) - free


@given(SPANS, TICKS, st.integers(1, 10))
def test_the_latest_start_skips_the_time_in_spans(spans, end, length):
    free = sorted(set(range(-10, end)) - ticks_in(spans))
    assert Spans(spans).latest_start(end, length) == free[-length]


@given(st.lists(SPANS, max_size=3), TICKS)
def test_a_partition_gives_each_tick_to_its_first_layer(layers, horizon):
    covers = [*map(ticks_in, layers), set(range(horizon))]
    found = [
        (t, layer) for layer, start, end in partition(layers, horizon) for t in range(start, end)
    ]
    assert found == [(t, [t in cover for cover in covers].index(True)) for t in range(horizon)]
