"""Keeps a log that kills its worker from costing the whole job."""

import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import cloudpickle

from .._errors import InputError

T = TypeVar("T")

_CHILD = """
import pathlib, pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
pathlib.Path(sys.argv[1]).write_bytes(pickle.dumps(pickle.load(sys.stdin.buffer)()))
"""


def a_worker_died_here() -> bool:
    """Whether the running task is being tried again, because a worker died while it had it."""
    distributed: Any = sys.modules.get("distributed")
    try:
        key = distributed.get_worker().get_current_task()
    except (AttributeError, KeyError, ValueError):
        return False

    def deaths(dask_scheduler: Any) -> int:
        return getattr(dask_scheduler.tasks.get(key), "suspicious", 0)

    return bool(distributed.get_client().run_on_scheduler(deaths))


def in_own_process(work: Callable[[], T]) -> T:
    """Runs `work` in a new interpreter: a worker is a daemon, which `multiprocessing` refuses."""
    with TemporaryDirectory(prefix="mstlo-") as folder:
        result = Path(folder, "result")
        sent = pickle.dumps(sys.path) + cloudpickle.dumps(work)
        status = subprocess.run([sys.executable, "-c", _CHILD, result], input=sent).returncode
        if status == 0 and result.exists():
            done: T = pickle.loads(result.read_bytes())
            return done
    how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
    raise InputError(f"the process that checked this log died ({how})")
