"""The one `ips serve` that this Python process talks to."""

import atexit
import contextlib
import json
import os
import shutil
import subprocess
import threading

from . import _progress
from ._conditions import IpsError, Json

PROTOCOL = 1


class Server:
    """A child process. Hold `lock` while using it."""

    def __init__(self) -> None:
        # In a session of its own, it outlives a Ctrl-C at Python's prompt.
        self.child = subprocess.Popen(
            [_program(), "serve"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            # Once killed, it would leave a debugger's pipes behind.
            env={**os.environ, "DOTNET_EnableDiagnostics": "0"},
        )
        self.owner = os.getpid()
        self.kept: set[str] = set()
        self.unwanted: list[str] = []

    def is_usable(self) -> bool:
        """A fork inherits its parent's pipes, and must not use them."""
        return self.owner == os.getpid() and self.child.poll() is None

    def ask(self, request: Json) -> Json:
        forget = [self.unwanted.pop() for _ in range(len(self.unwanted))]
        self.kept.difference_update(forget)
        quiet = _progress.QUIET_MILLISECONDS if _progress.is_wanted() else None
        line = json.dumps({
            **request,
            "protocol": PROTOCOL,
            "language": "python",
            "progress": quiet,
            "forget": forget,
        })
        try:
            return self._exchange(line.encode() + b"\n")
        except BaseException:
            # After an interrupt the work would go on, and its answer would
            # be taken for that of the next request.
            self.stop()
            raise

    def stop(self) -> None:
        if self.owner != os.getpid():
            return
        self.child.kill()
        with contextlib.suppress(OSError):
            self.child.__exit__(None, None, None)
        self.child.wait()

    def _exchange(self, line: bytes) -> Json:
        assert self.child.stdin and self.child.stdout
        progress = _progress.Line()
        try:
            self.child.stdin.write(line)
            self.child.stdin.flush()
            answer: Json = json.loads(self.child.stdout.readline())
            while "progress" in answer:
                progress.show(answer["progress"])
                answer = json.loads(self.child.stdout.readline())
        except (BrokenPipeError, ValueError) as error:
            raise IpsError(
                "ips stopped without an answer. It may have run out of "
                "memory, or be too old to have the command serve."
            ) from error
        finally:
            progress.clear()
        return answer


lock = threading.RLock()
_current: Server | None = None


def server() -> Server:
    """The running child, or a new one. Hold `lock`."""
    global _current
    if _current is None or not _current.is_usable():
        stop()
        _current = Server()
    return _current


def release(name: str) -> None:
    """Has the next request drop a result. The collector may call this."""
    if (running := _current) is not None:
        running.unwanted.append(name)


@atexit.register
def stop() -> None:
    """Ends the program. It starts again when it is next needed."""
    if _current is not None:
        _current.stop()


def _program() -> str:
    name = os.environ.get("IPS_PROGRAM") or "ips"
    found = shutil.which(os.path.expanduser(name))
    if found is None:
        raise IpsError(
            f"The program {name} was not found. Install ips as its README "
            "says under Install. Then put it on the PATH, or set the "
            "environment variable IPS_PROGRAM to its file.",
            "no-program",
        )
    return found
