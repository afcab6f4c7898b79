"""Processes for the tests of `--jobs` and `--cluster`. All are started here, on loopback."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from threading import Thread

import psutil
from command_line import EXAMPLES, PATIENCE

import csp_cli

QUEENS = str(EXAMPLES / "queens.csp")


def queens(n):
    return csp_cli.load(QUEENS, defines={"n": n})


def eventually(condition):
    for _ in range(PATIENCE * 20):
        if found := condition():
            return found
        time.sleep(0.05)
    raise AssertionError("it never happened")


def jobs_of(pid=None):
    found = []
    for each in psutil.Process(pid).children():
        with suppress(psutil.Error):
            found += [each] if "csp_cli.parallel.child" in each.cmdline() else []
    return found


@contextmanager
def frozen(*pids):
    processes = [psutil.Process(pid) for pid in pids]
    try:
        for each in processes:
            each.suspend()
        yield
    finally:
        for each in processes:
            with suppress(psutil.NoSuchProcess):
                each.resume()


@contextmanager
def dask_cluster(folder, workers):
    """Yields a client, and the processes: the scheduler first."""
    from distributed import Client

    file, started = folder / "scheduler.json", []
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *common, "--scheduler-file", file]
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
        started.append(subprocess.Popen(command, stderr=subprocess.DEVNULL, env=environment))

    try:
        start("scheduler", "--port", "0")
        for _ in range(workers):
            start("worker", "--nthreads", "1", "--no-nanny")
        with Client(scheduler_file=file, timeout=PATIENCE, set_as_default=False) as client:
            client.wait_for_workers(workers, timeout=PATIENCE)
            yield client, started
    finally:
        for process in started:
            process.kill()
            process.wait()


@contextmanager
def delaying_proxy(port, round_trip):
    """Yields an address whose bytes reach this loopback port half a round trip late, each way."""
    listener = socket.create_server(("127.0.0.1", 0))
    sockets = [listener]

    def read(source, chunks):
        with suppress(OSError):
            while chunk := source.recv(1 << 16):
                chunks.put((time.monotonic() + round_trip / 2, chunk))
        chunks.put(None)

    def write(chunks, target):
        with suppress(OSError):
            for due, chunk in iter(chunks.get, None):
                time.sleep(max(due - time.monotonic(), 0))
                target.sendall(chunk)
            target.shutdown(socket.SHUT_WR)

    def accept():
        with suppress(OSError):
            while True:
                ends = listener.accept()[0], socket.create_connection(("127.0.0.1", port))
                sockets.extend(ends)
                for source, target in (ends, ends[::-1]):
                    chunks = SimpleQueue()
                    Thread(target=read, args=(source, chunks), daemon=True).start()
                    Thread(target=write, args=(chunks, target), daemon=True).start()

    Thread(target=accept, daemon=True).start()
    try:
        yield f"tcp://127.0.0.1:{listener.getsockname()[1]}"
    finally:
        for each in sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()
