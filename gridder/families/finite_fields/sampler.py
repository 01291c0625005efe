"""Samples of a tape: on dask where that pays, and kept in a folder so that a stopped run can resume."""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from gridder.cluster.workers import Workers
from gridder.errors import GridderError
from gridder.families.finite_fields.modular import Residues
from gridder.families.finite_fields.recording import LANES, Recording
from gridder.families.finite_fields.slices import BlackBox
from gridder.progress import Progress, log
from gridder.storage.location import PARTIAL_NAME, Location
from gridder.storage.sealed import digest, seal, unseal

BATCH = 4 * LANES
"""The samples in one task, and in one file."""

_WORTH_A_CLUSTER = 5 * 10**10
"""Operations that take one core a few times as long as dask needs to start."""

_WORTH_KEEPING = 10**9
"""Operations that take longer than it takes to store their samples, and to report on them."""

_ENDING = ".samples"


class Sampler:
    def __init__(
        self, folder: Location | None = None, workers: int | None = None, scheduler: str | None = None
    ) -> None:
        chosen = Workers(workers, scheduler).here()
        self._folder, self._workers, self._scheduler = folder, chosen.count, chosen.scheduler
        self._stack = ExitStack()
        self._client: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def at(self, tape: Recording, points: Residues, prime: int) -> Residues:
        """The values [point, output]."""
        operations = len(tape.operations) * len(points)
        if operations < _WORTH_KEEPING and not self._scheduler:
            return tape.at(points, prime)
        values = np.empty((len(points), len(tape.outputs)), np.int64)
        batches = [slice(first, first + BATCH) for first in range(0, len(points), BATCH)]
        names = [digest(f"{tape.digest} {prime} ".encode() + points[b].tobytes()) + _ENDING for b in batches]
        missing = []
        for index, name in enumerate(names):
            if self._folder and (record := unseal(self._folder.read(name))):
                values[batches[index]] = np.frombuffer(record.payload, "<i8").reshape(-1, values.shape[1])
            else:
                missing.append(index)
        tasks = [points[batches[index]] for index in missing]
        done = len(points) - sum(map(len, tasks))
        if done and len(batches) > 1:
            log(f"resuming with {done} of {len(points)} samples from {self._folder}")
        with ExitStack() as stack:
            progress = stack.enter_context(Progress(len(points), "samples", done)) if len(tasks) > 1 else None
            for task, result in self._computed(tape, tasks, prime):
                values[batches[missing[task]]] = result
                if self._folder:
                    self._folder.write(names[missing[task]], seal({}, result.astype("<i8").tobytes()))
                if progress:
                    progress.advance(len(result))
        return values

    def forget(self) -> None:
        """Remove the samples that were kept, and their folder unless it holds something else."""
        if self._folder:
            for name in self._folder.names():
                if name.endswith(_ENDING) or PARTIAL_NAME.fullmatch(name):
                    self._folder.remove(name)
            with suppress(OSError):
                os.rmdir(self._folder.address)

    def _computed(
        self, tape: Recording, tasks: Sequence[Residues], prime: int
    ) -> Iterator[tuple[int, Residues]]:
        if not tasks or not self._uses_dask(len(tape.operations) * BATCH * len(tasks)):
            yield from ((index, tape.at(points, prime)) for index, points in enumerate(tasks))
            return
        from gridder.cluster.client import completed, open_client, result_of

        if self._client is None:
            self._client = self._stack.enter_context(open_client(self._workers, self._scheduler))
        # A task holds the tape, so that it is sent once and comes back when a worker is lost.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            shared = self._client.submit(_held, tape, key=f"tape-{tape.digest}")
        # Few tasks at a time, or the workers would hold every result until the end.
        wave = 16 * max(1, len(self._client.nthreads()))
        for first in range(0, len(tasks), wave):
            futures = {
                self._client.submit(Recording.at, shared, tasks[index], prime, pure=False, retries=2): index
                for index in range(first, min(first + wave, len(tasks)))
            }
            for future in completed(self._client, futures):
                if future.status == "error":
                    raise GridderError(f"a batch of samples failed: {future.exception()}")
                yield futures[future], result_of(future)

    def _uses_dask(self, operations: int) -> bool:
        if self._client or self._scheduler:
            return True
        return operations > _WORTH_A_CLUSTER if self._workers is None else self._workers > 1


@dataclass(frozen=True)
class Tape:
    """A recording as a black box, which can leave out the work for the outputs that are not wanted."""

    recording: Recording
    sampler: Sampler

    def __call__(self, points: Residues, prime: int) -> Residues:
        return self.sampler.at(self.recording, points, prime)


def only(sample: BlackBox, functions: Sequence[int]) -> BlackBox:
    """Some of the functions of a black box."""
    if isinstance(sample, Tape):
        return Tape(sample.recording.only(functions), sample.sampler)
    chosen = list(functions)
    return lambda points, prime: sample(points, prime)[:, chosen]


def _held(tape: Recording) -> Recording:
    return tape
