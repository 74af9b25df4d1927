"""Memory and forks, each in a process of its own."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

START = """
import os, resource, signal, sys, threading
import numpy as np, mstlo

def megabytes(field):
    return int(open("/proc/self/status").read().split(field + ":")[1].split()[0]) // 1024
"""


def printed(script):
    return subprocess.check_output(
        [sys.executable, "-c", START + script], text=True, timeout=300
    ).split()


def test_a_result_that_does_not_fit_is_a_memory_error():
    script = """
x, singles = np.zeros(1 << 28), np.zeros(1 << 28, "f4")
mstlo.evaluate("x > 0", [1], period=1)
limit = megabytes("VmSize") + 500 << 20
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
for formula, data, options in [
    ("x > 0", x, {"period": 1}),
    ("x > 0", x.reshape(1 << 14, -1), {"period": 1}),
    ("x > 0", singles, {"period": 1}),
    ("x > 0", x, {"time": x}),
    ("G (x + 1 > 0)", x, {"period": 1}),
]:
    try:
        mstlo.evaluate(formula, data, **options)
    except MemoryError:
        print("raised")
print(mstlo.evaluate("x > 0", [1], period=1).value[0])
"""
    assert printed(script) == ["raised"] * 5 + ["1.0"]


def test_the_memory_of_a_large_result_is_returned():
    script = """
x = np.zeros((30, 1_000_000))
before = megabytes("VmRSS")
result = mstlo.evaluate("x > 0", x, period=1)
print(megabytes("VmRSS") - before)
del result
print(megabytes("VmRSS") - before)
"""
    held, kept = map(int, printed(script))
    assert held > 200
    assert kept < 40


def test_a_fork_beside_threads_that_evaluate_many_traces():
    script = """
x, done = np.zeros((5, 1 << 14)), threading.Event()
def work():
    return mstlo.evaluate("x > 0", x, period=1).value.shape == x.shape
def loop():
    while not done.is_set():
        work()
threads = [threading.Thread(target=loop) for _ in range(2)]
for thread in threads:
    thread.start()
for _ in range(20):
    if not (child := os.fork()):
        signal.alarm(60)
        os._exit(0 if work() else 1)
    print(os.waitpid(child, 0)[1], flush=True)
done.set()
"""
    assert printed(script) == ["0"] * 20


def test_a_fork_beside_the_first_use():
    script = """
def work():
    mstlo.evaluate("x > 0", np.zeros((5, 8)), period=1).summary()
    mstlo.Monitor("x > 0").update("x", np.float32(1), 0)
def fork(then):
    if not (child := os.fork()):
        signal.alarm(60)
        os._exit(then() or 0)
    return child
def trial():
    sys.setswitchinterval(1e-6)
    (thread := threading.Thread(target=work)).start()
    children = [fork(work) for _ in range(8)]
    return any([os.waitpid(child, 0)[1] for child in children])
for _ in range(10):
    print(os.waitpid(fork(trial), 0)[1], flush=True)
"""
    assert printed(script) == ["0"] * 10
