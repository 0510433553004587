"""relay.py SOCKET: joins standard input and output to a Unix socket, as the command of a pipe target."""

import contextlib
import os
import socket
import sys
import threading


def send_input(router: socket.socket) -> None:
    while data := os.read(0, 1 << 16):
        router.sendall(data)
    router.shutdown(socket.SHUT_WR)


with socket.socket(socket.AF_UNIX) as connection, contextlib.suppress(BrokenPipeError):
    connection.connect(sys.argv[1])
    threading.Thread(target=send_input, args=(connection,), daemon=True).start()
    while answers := connection.recv(1 << 16):
        sys.stdout.buffer.write(answers)
        sys.stdout.buffer.flush()
