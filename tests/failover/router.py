"""A pipe target that this program answers itself, so that a command sees one database that never fails."""

import json
import shlex
import socket
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench.lib.process import Json
from tests.failover.record import Ended, Record

MAX_CONNECTIONS = 16


class Router:
    """`answer` gets each request without its id. The commands send one request at a time on each connection."""

    def __init__(self, record: Record, name: str, answer: Callable[[Json], Json]) -> None:
        path = f"/run/{record.folder.name}-{name}.socket"
        self.target = "pipe:" + shlex.join([sys.executable, "-S", str(Path(__file__).with_name("relay.py")), path])
        self._record = record
        self._answer = answer
        self._listener = socket.socket(socket.AF_UNIX)
        self._listener.bind(path)
        self._listener.listen()
        self._output_lock = threading.Lock()
        record.spawn(self._serve)

    def _respond(self, client: socket.socket, request: Json) -> None:
        number = request.pop("id")
        answer = {"error": "the run is over"}
        try:
            if not self._record.goes_on():
                raise Ended
            answer = self._answer(request)
        finally:
            with self._output_lock:
                client.sendall(json.dumps({"id": number, **answer}).encode() + b"\n")

    def _serve(self) -> None:
        while True:
            client, _ = self._listener.accept()
            with client, client.makefile("rb") as lines, ThreadPoolExecutor(MAX_CONNECTIONS) as pool:
                for line in lines:
                    pool.submit(self._record.guard, self._respond, client, json.loads(line))
