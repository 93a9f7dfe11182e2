"""Each operation on spans, against a count tick by tick."""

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


@given(SPANS, TICKS, st.integers(1, 10))
def test_rewinding_passes_over_spans(spans, end, length):
    free = sorted(set(range(-10, end)) - ticks_in(spans))
    assert Spans(spans).latest_start(end, length) == free[-length]


@given(st.lists(SPANS, max_size=3), TICKS)
def test_painting_gives_each_tick_to_its_first_layer(layers, horizon):
    covers = [*map(ticks_in, layers), set(range(horizon))]
    painted = [
        (t, layer) for layer, start, end in partition(layers, horizon) for t in range(start, end)
    ]
    assert painted == [(t, [t in cover for cover in covers].index(True)) for t in range(horizon)]
