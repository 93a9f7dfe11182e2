import pytest

from fmssim.planning.jit.kernels import kernel
from fmssim.planning.jit.tables import Flag, Int, Row, Ticks


class Job(Row):
    end: Ticks
    is_late: Flag


def test_a_field_gives_a_column_and_a_row_gives_values():
    jobs = Job.table(3)
    jobs[Job.end] = [4, 5, 2**40]
    jobs[1].is_late = True
    assert jobs[2].end == 2**40
    assert jobs[Job.is_late].tolist() == [False, True, False]


def test_a_kernel_changes_a_single_row_in_place():
    @kernel
    def delay(job):
        job.end += 2

    job = Job.new(end=5)
    delay(job)
    assert job.end == 7


def test_a_field_that_is_not_declared_or_would_be_hidden_is_refused():
    with pytest.raises(AttributeError, match="start"):
        Job.new(start=1)
    with pytest.raises(TypeError, match="'size'"):

        class Fleet(Row):
            size: Int
