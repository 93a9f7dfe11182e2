import pickle
from concurrent.futures import Future

from fmssim.experiments.parallel.executor import PooledExecutor


class Shrinking(PooledExecutor):
    """Finishes one task at each wait, and is down to one worker after the first."""

    workers = 4

    def submit(self, function, task):
        future = Future()
        future.set_result(pickle.loads(function)(pickle.loads(task)))
        return future

    def wait(self, futures):
        self.workers = 1
        return [next(iter(futures))]


def test_all_tasks_finish_when_more_are_submitted_than_the_remaining_workers_would_get():
    assert dict(Shrinking().map(abs, range(0, -20, -1))) == {i: i for i in range(20)}
