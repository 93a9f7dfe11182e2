"""Choose the executor for the options `workers` and `cluster`."""

import multiprocessing
from collections.abc import Iterator
from contextlib import closing, contextmanager

from fmssim.experiments.parallel.cluster import open_cluster
from fmssim.experiments.parallel.executor import Executor
from fmssim.experiments.parallel.local import LocalExecutor
from fmssim.model.errors import InputError
from fmssim.model.limits import check_count
from fmssim.planning.cores import available_cores

MAX_WORKERS = 1024


@contextmanager
def open_executor(workers: int | None = None, cluster: str | None = None) -> Iterator[Executor]:
    """An executor on the dask scheduler at `cluster`, or else on `workers` local cores.

    The default is every core. Leaving the block stops whatever is still running.
    """
    check_count("workers", workers, 1)
    if workers is None:
        workers = available_cores()
    elif workers > MAX_WORKERS:
        raise InputError(f"workers: {workers} is not allowed; give 1 to {MAX_WORKERS:,}")
    if cluster is not None:
        with open_cluster(cluster) as remote:
            yield remote
    # A daemon process, such as a worker of the caller's own pool, may not start processes.
    elif workers == 1 or multiprocessing.current_process().daemon:
        yield Executor()
    else:
        with closing(LocalExecutor(workers)) as local:
            yield local
