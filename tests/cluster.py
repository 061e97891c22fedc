"""A real Dask scheduler with two worker processes, on loopback."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack

import pytest


class Cluster:
    def __init__(self, client, stack, folder):
        self.client, self.stack, self.folder = client, stack, folder
        self.address = client.scheduler.address
        self.workers = []

    def staff(self):
        """Start workers until two are alive."""
        self._replace_the_dead()
        self.client.wait_for_workers(2, timeout=300)
        return self

    def staffed_during(self, function, *arguments, **options):
        """The function's result, with each worker that dies meanwhile replaced."""
        self.staff()
        with ThreadPoolExecutor(1) as caller:
            future = caller.submit(function, *arguments, **options)
            while not wait([future], 0.1).done:
                self._replace_the_dead()
        return future.result()

    def _replace_the_dead(self):
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        flags = "--nthreads 1 --no-nanny --no-dashboard --host 127.0.0.1"
        command = [sys.executable, "-m", "distributed.cli.dask_worker", self.address]
        command += [*flags.split(), "--dashboard-address", "127.0.0.1:0"]
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
        while len(self.workers) < 2:
            worker = subprocess.Popen(
                [*command, "--local-directory", self.folder],
                env=environment,
                stderr=subprocess.DEVNULL,
            )
            self.stack.callback(worker.wait)
            self.stack.callback(worker.kill)
            self.workers.append(worker)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    with ExitStack() as stack:
        scheduler = distributed.LocalCluster(
            n_workers=0,
            host="127.0.0.1",
            scheduler_port=0,
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
        )
        stack.enter_context(scheduler)
        client = stack.enter_context(distributed.Client(scheduler, set_as_default=False))
        yield Cluster(client, stack, tmp_path_factory.mktemp("dask"))
