"""Functions for workers to call. They stand in a module that new interpreters can import."""

import os
import signal
import time
from pathlib import Path

from threadpoolctl import threadpool_info

from gridder.cluster.current import current_executor


def square(number):
    return number * number, os.getpid()


def inverse(number):
    return 1 / number


def die_if_marked(path):
    """Each death uses up one letter of the file."""
    if text := Path(path).read_text():
        Path(path).write_text(text[1:])
        os.kill(os.getpid(), signal.SIGKILL)
    return path


def sleep_or_fail(seconds):
    time.sleep(seconds)
    return 1 / seconds


def blas_threads(_):
    return {pool["num_threads"] for pool in threadpool_info()}


def nested_work(_):
    with current_executor() as executor:
        processes = {pid for _, pid in executor.map(square, range(4))}
        return processes == {os.getpid()}
