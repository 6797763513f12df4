"""Start the tests' worker processes by forking a server that has already imported Numba.

A new interpreter needs over a second to do its first run, and the tests start hundreds of workers. A forked one runs
the same `child.main` on the same descriptors. A worker that needs another environment is started the real way, and so
is every worker of a test that runs matchbench as a separate process.
"""

import gc
import os
import select
import signal
import socket
import struct
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np

NUMBER = struct.Struct("i")


class ForkServer:
    def __init__(self, start_child, environment):
        self._start_child, self._environment = start_child, without_test_name(environment)
        self._lock, self._server = threading.Lock(), None

    def start_child(self, descriptors, output, environment):
        if without_test_name(environment) != self._environment:
            return self._start_child(descriptors, output, environment)
        status, status_writer = os.pipe()
        with self._lock:
            if self._server is None:
                self._socket, theirs = socket.socketpair(type=socket.SOCK_DGRAM)
                with theirs:
                    words = [sys.executable, "-P", "-u", __file__, str(theirs.fileno())]
                    self._server = subprocess.Popen(
                        words, stdin=subprocess.PIPE, env=self._environment, pass_fds=[theirs.fileno()]
                    )
            socket.send_fds(self._socket, [bytes(Path.cwd())], [status_writer, output, *descriptors])
        os.close(status_writer)
        return ForkedChild(status)

    def close(self):
        if self._server is not None:
            self._server.communicate()
            self._socket.close()


def without_test_name(environment):
    return {name: value for name, value in environment.items() if name != "PYTEST_CURRENT_TEST"}


class ForkedChild:
    """The part of Popen that a worker's parent uses. A pipe brings the child's pid, and later its exit code."""

    def __init__(self, status):
        self._status, self._lock, self.returncode = status, threading.Lock(), None
        (self.pid,) = NUMBER.unpack(os.read(status, NUMBER.size))

    def wait(self, timeout=None):
        with self._lock:
            if self.returncode is None and select.select([self._status], [], [], timeout)[0]:
                (self.returncode,) = NUMBER.unpack(os.read(self._status, NUMBER.size))
                os.close(self._status)
        return self.returncode

    def poll(self):
        return self.wait(0)

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)


def serve(requests):
    from matchbench.experiments.sweeps import measure  # noqa: F401
    from matchbench.experiments.workers import catalogue, child, clock
    from matchbench.generators import generate
    from matchbench.variants import solve, verify

    # The tests run in parallel, and those that count calls or resume a sweep must not depend on that load.
    clock.is_disturbed = lambda before, after: False
    catalogue.local_catalogue()
    verify(graph := generate("chain", 4), solve(graph, "kuhn"))
    gc.freeze()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while sys.stdin not in select.select([requests, sys.stdin], [], [])[0]:  # stdin closes when pytest ends
        folder, (status, output, *descriptors), _, _ = socket.recv_fds(requests, 4096, 8)
        if os.fork() == 0:
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            if (pid := os.fork()) == 0:
                os.setsid()
                np.random.seed()  # as in a new interpreter
                os.chdir(folder)
                for number, source in enumerate([os.open(os.devnull, os.O_RDONLY), output, output]):
                    os.dup2(source, number)
                os.write(status, NUMBER.pack(os.getpid()))
                os.close(status)
                child.main(*descriptors)
                os._exit(0)
            for descriptor in descriptors:
                os.close(descriptor)
            os.write(status, NUMBER.pack(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])))
            os._exit(0)
        for descriptor in (status, output, *descriptors):
            os.close(descriptor)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
