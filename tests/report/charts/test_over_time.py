import numpy as np
import pandas as pd

from fmssim.report.charts.over_time import MAX_STEPS, mean_count, step_edges


def test_few_changes_are_shown_exactly():
    spans = pd.DataFrame({"start": [0, 2], "end": [3, 6]})
    edges = step_edges(spans, 8)
    assert edges.tolist() == [0, 2, 3, 6, 8]
    assert mean_count(spans, edges).tolist() == [1, 2, 1, 0]


def test_many_changes_are_averaged_over_even_steps():
    spans = pd.DataFrame({"start": np.arange(600), "end": np.arange(600) + 0.25})
    assert mean_count(spans, step_edges(spans, 600)).tolist() == [0.25] * MAX_STEPS
