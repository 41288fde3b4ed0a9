"""The lifecycle of the Java subprocess."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pytest

import multifair as mf
from multifair import _server

TIMEOUT_SECONDS = 30


def get_server_pid() -> int:
    return _server._get_server().process.pid


def run_endless_hunt(**options: float) -> mf.HuntResult:
    """MWRR is always M[pess]-WEF1, so this finds nothing."""
    return mf.hunt(
        target="mwrr",
        notion="pess-wef1",
        max_leaves=6,
        max_items=9,
        method="heuristic",
        rounds=10**6,
        threads=1,
        algorithm="mwrr",
        **options,
    )


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def run_during_next_call(action: Callable[[], object]) -> None:
    server = _server._get_server()

    def wait_and_run() -> None:
        wait_until(lambda: server.inboxes)
        time.sleep(0.3)
        action()

    threading.Thread(target=wait_and_run).start()


def is_running(pid: int) -> bool:
    state = subprocess.run(
        ["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True, check=False
    )
    return state.stdout.strip()[:1] not in ("", "Z")


def compute_welfare(value: int) -> Fraction | None:
    return mf.solve([[value], [0]], maximize="welfare").welfare


def test_importing_starts_nothing_and_needs_no_other_package() -> None:
    program = (
        "import sys, multifair\n"
        "print(multifair._server._servers, {'numpy', 'pandas', 'fairpyx'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[] set()\n"


def test_sigint_returns_best_result_and_keeps_server() -> None:
    assert compute_welfare(1) == 1
    server_pid = get_server_pid()
    run_during_next_call(lambda: os.kill(os.getpid(), signal.SIGINT))
    assert run_endless_hunt().status == "unknown"
    assert mf.alpha("theorem-5").status == "optimal"
    assert get_server_pid() == server_pid


def test_server_crash_raises_and_next_call_restarts() -> None:
    server_pid = get_server_pid()
    run_during_next_call(lambda: os.kill(server_pid, signal.SIGKILL))
    with pytest.raises(mf.Error, match="exited with code -9"):
        run_endless_hunt()
    assert compute_welfare(2) == 2
    assert get_server_pid() != server_pid


def test_error_explains_missing_java(tmp_path: Path) -> None:
    result = subprocess.run(
        [sys.executable, "-c", "import multifair; multifair.solve('theorem-5')"],
        env={**os.environ, "JAVA_HOME": str(tmp_path)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert "install Java 25 or later" in result.stderr.splitlines()[-1]


def test_server_exits_with_killed_parent_despite_forked_process() -> None:
    program = """
import os, sys, multifair as mf
mf.examples()
if os.fork() == 0:
    sys.stdin.read()
    os._exit(0)
print(mf._server._get_server().process.pid, flush=True)
mf.hunt(target="mwrr", notion="pess-wef1", max_leaves=9, max_items=9, threads=1)
"""
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", program], stdin=pipe, stdout=pipe) as python:
        assert python.stdout is not None
        pid = int(python.stdout.readline())
        time.sleep(0.5)
        assert is_running(pid)
        python.kill()
        wait_until(lambda: not is_running(pid))


def test_threads_get_their_own_answers_while_long_work_shows_progress(
    capsys: pytest.CaptureFixture[str], monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(_server, "_is_interactive", lambda: True)
    assert compute_welfare(1) == 1
    with ThreadPoolExecutor(5) as pool:
        long_call = pool.submit(run_endless_hunt, time_limit=4)
        assert list(pool.map(compute_welfare, range(1, 41))) == list(range(1, 41))
        assert long_call.result().status == "unknown"
    assert "\rhunt" in capsys.readouterr().err


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_processes_get_their_own_answers(method: str) -> None:
    assert compute_welfare(1) == 1
    server_pid = get_server_pid()
    with multiprocessing.get_context(method).Pool(2) as pool:
        worker_results = pool.map_async(compute_welfare, range(1, 9))
        assert [compute_welfare(value) for value in range(20, 28)] == list(range(20, 28))
        assert worker_results.get(2 * TIMEOUT_SECONDS) == list(range(1, 9))
    assert get_server_pid() == server_pid
