"""The Java subprocess that serves all calls. ServeCommand.java documents the protocol."""

import atexit
import io
import itertools
import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from ._errors import Error
from ._launcher import get_launcher_command

Message = dict[str, Any]
# Maps the text of a request from a running command to the text of the response.
Callback = Callable[[str], str]

EXIT_LIMIT_REACHED = 3
# On Windows, Ctrl-C cannot interrupt a blocking wait, so each wait has this timeout.
POLL_SECONDS = 0.1
# The time that Java has to delete its temporary files before it is killed.
SHUTDOWN_TIMEOUT_SECONDS = 3
# How much of an exited process's standard error goes into the error message.
STDERR_TAIL_BYTES = 2000


class Reply(NamedTuple):
    """A command's exit code, standard output and diagnostics."""

    exit_code: int
    output: str
    diagnostics: list[Message]

    def get_diagnostics(self, kind: str) -> list[Message]:
        return [diagnostic for diagnostic in self.diagnostics if diagnostic["kind"] == kind]


class ServerProcess:
    """A Java subprocess and its pending calls.

    Only its reader and writer threads use the pipes, so Ctrl-C cannot truncate a message.
    """

    def __init__(self) -> None:
        self.working_directory = os.getcwd()
        self.stderr_file = tempfile.TemporaryFile()  # noqa: SIM115 - closed by _handle_exit
        try:
            self.process = subprocess.Popen(
                [*get_launcher_command(), "serve"],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self.stderr_file,
                # Ctrl-C at the terminal must reach Python alone.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise Error(f"cannot start multifair: {error}") from error
        self.outbox: SimpleQueue[Message | None] = SimpleQueue()
        self.inboxes: dict[int, SimpleQueue[Message]] = {}
        self.ready = threading.Event()
        self.reading_options: dict[str, bool] = {}
        self.exit_message: str | None = None
        for loop in (self._write_messages, self._read_messages):
            threading.Thread(target=loop, name="multifair", daemon=True).start()

    def is_usable(self) -> bool:
        # Java cannot change its working directory, and relative paths must resolve as in Python.
        return (
            self.exit_message is None
            and self.process.poll() is None
            and self.working_directory == os.getcwd()
        )

    def stop(self) -> None:
        """Closes the process's standard input, which makes it exit."""
        self.outbox.put(None)
        try:
            self.process.wait(SHUTDOWN_TIMEOUT_SECONDS)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()

    def _write_messages(self) -> None:
        assert self.process.stdin is not None
        # If the process has exited, the reader thread notifies the pending calls.
        with suppress(OSError), self.process.stdin as pipe:
            while (message := self.outbox.get()) is not None:
                remaining = memoryview(json.dumps(message).encode() + b"\n")
                while remaining:
                    remaining = remaining[pipe.write(remaining) :]

    def _read_messages(self) -> None:
        assert isinstance(self.process.stdout, io.RawIOBase)
        try:
            with io.BufferedReader(self.process.stdout) as pipe:
                for line in pipe:
                    # JVM options can add other output, and an exit can truncate a line.
                    if line.startswith(b'{"id":') and line.endswith(b"\n"):
                        self._dispatch_message(json.loads(line))
        finally:
            self._handle_exit()

    def _dispatch_message(self, message: Message) -> None:
        if message["kind"] == "ready":
            self.reading_options = message["readingOptions"]
            self.ready.set()
        elif (inbox := self.inboxes.get(message["id"])) is not None:
            inbox.put(message)
            if message["kind"] == "done":
                # If Ctrl-C arrives just as the caller dequeues the first copy, it waits again.
                inbox.put(message)

    def _handle_exit(self) -> None:
        self.stop()
        with self.stderr_file:
            self.stderr_file.seek(max(0, self.stderr_file.seek(0, os.SEEK_END) - STDERR_TAIL_BYTES))
            stderr_tail = self.stderr_file.read().decode(errors="replace").strip()
        summary = f"multifair's Java process exited with code {self.process.returncode}"
        self.exit_message = f"{summary}: {stderr_tail}" if stderr_tail else summary
        self.ready.set()
        for inbox in list(self.inboxes.values()):
            inbox.put({"kind": "exited"})

    def wait_for_reply(self, inbox: SimpleQueue[Message], callback: Callback | None) -> Reply:
        """Handles one call's messages, in the caller's thread, up to its reply."""
        while True:
            try:
                message = inbox.get(timeout=POLL_SECONDS)
            except Empty:
                # The call may have started just after the others were notified of the exit.
                if self.exit_message is not None and inbox.empty():
                    raise Error(self.exit_message) from None
                continue
            if message["kind"] == "done":
                return Reply(message["exitCode"], message["output"], message["diagnostics"])
            if message["kind"] == "exited":
                raise Error(self.exit_message)
            if message["kind"] == "ask" and callback is not None:
                self._invoke_callback(message, inbox, callback)
            else:
                print(message["text"], end="", file=sys.stderr, flush=True)

    def _invoke_callback(
        self, request: Message, inbox: SimpleQueue[Message], callback: Callback
    ) -> None:
        try:
            answer = callback(request["text"])
        except KeyboardInterrupt:
            # The command needs the response before it can return its best result.
            inbox.put(request)
            raise
        self.outbox.put({"id": request["id"], "kind": "answer", "input": answer})


_lock = threading.RLock()
_call_ids = itertools.count(1)
# New calls go to the last server. The earlier ones only finish their pending calls.
_servers: list[ServerProcess] = []
# A forked process keeps its parent's servers here; garbage-collecting them would warn.
_inherited_servers: list[ServerProcess] = []


def _get_server() -> ServerProcess:
    with _lock:
        if not _servers or not _servers[-1].is_usable():
            _servers.append(ServerProcess())
            _stop_idle_servers()
        return _servers[-1]


def _stop_idle_servers() -> None:
    with _lock:
        for server in _servers[:-1]:
            if not server.inboxes:
                _servers.remove(server)
                server.stop()


def get_reading_options() -> dict[str, bool]:
    """Returns the options for reading an instance, and whether each takes a value."""
    server = _get_server()
    while not server.ready.wait(POLL_SECONDS):
        pass
    if not server.reading_options:
        raise Error(server.exit_message)
    return server.reading_options


def call(
    arguments: Sequence[str], standard_input: str = "", callback: Callback | None = None
) -> Reply:
    """Runs a command. After Ctrl-C, the reply has the best result so far."""
    inbox: SimpleQueue[Message] = SimpleQueue()
    with _lock:
        call_id, server = next(_call_ids), _get_server()
        server.inboxes[call_id] = inbox
    request = {"arguments": list(arguments), "input": standard_input, "terminal": _is_interactive()}
    cancel = {"id": call_id, "kind": "cancel"}
    try:
        server.outbox.put({"id": call_id, "kind": "run", **request})
        return server.wait_for_reply(inbox, callback)
    except KeyboardInterrupt:
        server.outbox.put(cancel)
        reply = _wait_after_interrupt(server, inbox, callback)
        # A complete answer would hide the interrupt, and the caller's loop would continue.
        if reply is None or reply.exit_code != EXIT_LIMIT_REACHED:
            raise
        return reply
    except BaseException:
        server.outbox.put(cancel)
        raise
    finally:
        if callback is not None:
            server.outbox.put({"id": call_id, "kind": "leave"})
        del server.inboxes[call_id]
        _stop_idle_servers()


def _wait_after_interrupt(
    server: ServerProcess, inbox: SimpleQueue[Message], callback: Callback | None
) -> Reply | None:
    """Returns None after a second Ctrl-C, and then stops the server unless it has other calls."""
    try:
        return server.wait_for_reply(inbox, callback)
    except KeyboardInterrupt:
        with _lock:
            if len(server.inboxes) == 1:
                server.stop()
        return None


def _is_interactive() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@atexit.register
def _stop_all_servers() -> None:
    while _servers:
        _servers.pop().stop()


def _reset_after_fork() -> None:
    """Closes the inherited pipes, which would keep the parent's server alive."""
    for server in _servers:
        for pipe in (server.process.stdin, server.process.stdout):
            assert pipe is not None
            pipe.close()
    _inherited_servers.extend(_servers)
    _servers.clear()
    _lock.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_reset_after_fork
    )
