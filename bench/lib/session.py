"""A running `gabbro exec`, which any number of threads may send requests to. docs/pipe.md has the protocol."""

import contextlib
import itertools
import json
import os
import signal
import subprocess
import tempfile
import threading
from concurrent.futures import Future

from bench.lib.process import BenchError, Json, Word

GONE: Json = {"error": "the process ended without answering", "type": "Gone"}
MAX_ANSWER_SECONDS = 300


class Session:
    """Once the process has ended, GONE is the answer to every request."""

    def __init__(self, *words: Word) -> None:
        self._errors = tempfile.TemporaryFile("a+")  # noqa: SIM115 (open for as long as the process runs)
        self.errors = ""  # all that it printed on standard error, once it has ended
        self.process = subprocess.Popen(
            [str(word) for word in words], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._errors
        )
        self.has_ended = threading.Event()
        self._ids = itertools.count()
        self._waiting: dict[int, Future[Json]] = {}
        self._waiting_lock = threading.Lock()
        self._input_lock = threading.Lock()
        threading.Thread(target=self._read_answers, daemon=True).start()

    def _read_answers(self) -> None:
        assert self.process.stdout
        with self.process.stdout, self._errors:
            for line in self.process.stdout:
                if line.endswith(b"\n"):  # a kill may cut the last line short
                    answer = json.loads(line)
                    self._waiting.pop(answer.pop("id")).set_result(answer)
            self.process.wait()
            self._errors.seek(0)
            self.errors = self._errors.read()
        with self._waiting_lock:
            self.has_ended.set()
        for future in self._waiting.values():
            future.set_result(GONE)

    def send(self, request: Json) -> Future[Json]:
        """Unless the request names a connection, it gets one of its own, and so waits for no other."""
        future: Future[Json] = Future()
        with self._waiting_lock:
            if self.has_ended.is_set():
                future.set_result(GONE)
                return future
            number = next(self._ids)
            self._waiting[number] = future
        line = json.dumps({"id": number, "connection": f"request {number}", **request}).encode() + b"\n"
        assert self.process.stdin
        with self._input_lock, contextlib.suppress(BrokenPipeError, ValueError):  # ValueError: it has been closed
            self.process.stdin.write(line)
            self.process.stdin.flush()
        return future

    def ask(self, request: Json) -> Json:
        """Returns the answer, which may be an error."""
        return self.send(request).result(MAX_ANSWER_SECONDS)

    def require(self, request: Json) -> Json:
        """Returns the answer, and raises if it is an error."""
        answer = self.ask(request)
        if "error" in answer:
            raise BenchError(f"{json.dumps(request)[:300]}: {answer}\n{self.errors}")
        return answer

    def close(self) -> int:
        """Ends the input, and returns the exit status."""
        assert self.process.stdin
        with self._input_lock, contextlib.suppress(BrokenPipeError):
            self.process.stdin.close()
        if not self.has_ended.wait(MAX_ANSWER_SECONDS):
            self.process.kill()
            raise BenchError("gabbro exec did not end when its input did")
        return self.process.returncode

    def kill(self) -> None:
        self.process.kill()
        self.close()

    def pause(self) -> None:
        """Returns once every thread of the process has stopped."""
        self.process.send_signal(signal.SIGSTOP)
        with contextlib.suppress(ChildProcessError):
            os.waitid(os.P_PID, self.process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)

    def resume(self) -> None:
        self.process.send_signal(signal.SIGCONT)


def cypher(statement: str, **parameters: object) -> Json:
    return {"cypher": statement, "parameters": parameters}
