"""Samples of a recording: on workers where that pays, and kept so that a stopped run can resume."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from gridder.cluster.current import current_executor
from gridder.cluster.executor import Executor, Item, Result
from gridder.families.finite_fields.modular import Residues
from gridder.families.finite_fields.recording import LANES, Recording
from gridder.progress import Progress, log
from gridder.storage.location import PARTIAL_NAME, Location
from gridder.storage.sealed import digest, seal, unseal

BlackBox = Callable[[Residues, int], Residues]
"""The values [point, function] at points [point, variable], modulo a prime."""

VALUES_AT_ONCE = 40_000_000
"""The most points times functions that a black box is asked for in one call, at eight bytes each."""

BATCH = 4 * LANES
"""The fewest samples in one task, and in one file."""

_SECONDS_OF_BATCH, _VALUES_IN_BATCH = 0.25, 2**21
"""A task takes more samples as long as it stays below this time and this number of results."""

_OPERATIONS_PER_SECOND = 10**9
"""The rough speed at which one core replays a recording."""

_WORTH_KEEPING = 1.0
"""The seconds of sampling from which it pays to store the samples, and to report on them."""

_WORTH_SENDING = 0.25
"""The seconds of other work below which even workers that are waiting do not get it."""

_ENDING = ".samples"


class Sampler:
    """A sampler replays recordings at many points, and keeps the samples that took long in a ``folder``."""

    def __init__(self, folder: Location | None = None) -> None:
        self._folder = folder

    def at(self, tape: Recording, points: Residues, prime: int) -> Residues:
        """The outputs at each point, indexed as [point, output]."""
        seconds = _seconds(tape, len(points))
        with current_executor() as executor:
            is_cluster = executor.pays_for(0)
            if seconds < _WORTH_KEEPING and not is_cluster:
                return tape.at(points, prime)
            is_spread = is_cluster or (len(points) > BATCH and executor.pays_for(seconds))
            return self._in_batches(tape, points, prime, executor if is_spread else Executor())

    def _in_batches(self, tape: Recording, points: Residues, prime: int, executor: Executor) -> Residues:
        values = np.empty((len(points), len(tape.outputs)), np.int64)
        most = min(_SECONDS_OF_BATCH / _seconds(tape, 1), _VALUES_IN_BATCH / len(tape.outputs))
        size = BATCH * max(1, int(most / BATCH))
        batches = [slice(first, first + size) for first in range(0, len(points), size)]
        names = [digest(f"{tape.digest} {prime} ".encode() + points[b].tobytes()) + _ENDING for b in batches]
        missing = []
        for index, name in enumerate(names):
            if self._folder and (record := unseal(self._folder.read(name))):
                values[batches[index]] = np.frombuffer(record.payload, "<i8").reshape(-1, values.shape[1])
            else:
                missing.append(index)
        tasks = [(index, points[batches[index]]) for index in missing]
        done = len(points) - sum(len(batch) for _, batch in tasks)
        if done and len(batches) > 1:
            log(f"resuming with {done} of {len(points)} samples from {self._folder}")
        with ExitStack() as stack:
            progress = stack.enter_context(Progress(len(points), "samples", done)) if len(tasks) > 1 else None
            for (index, _), result in executor.completed(partial(_replayed, tape, prime), tasks):
                values[batches[index]] = result
                if self._folder:
                    self._folder.write(names[index], seal({}, result.astype("<i8").tobytes()))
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


def _seconds(tape: Recording, points: int) -> float:
    return (len(tape.operations) + len(tape.inputs.terms) + 1) * points / _OPERATIONS_PER_SECOND


def _replayed(tape: Recording, prime: int, task: tuple[int, Residues]) -> Residues:
    return tape.at(task[1], prime)


@dataclass(frozen=True)
class Replay:
    """A recording as a black box, which can leave out the work for the outputs that are not wanted."""

    recording: Recording
    sampler: Sampler

    def __call__(self, points: Residues, prime: int) -> Residues:
        return self.sampler.at(self.recording, points, prime)


def only(sample: BlackBox, functions: Sequence[int] | Residues) -> BlackBox:
    """A black box that gives only some of the functions of another."""
    if isinstance(sample, Replay):
        return Replay(sample.recording.only(list(functions)), sample.sampler)
    chosen = list(functions)
    return lambda points, prime: sample(points, prime)[:, chosen]


def spread(
    function: Callable[[Item], Result], items: Sequence[Item], seconds: float
) -> Iterator[tuple[Item, Result]]:
    """Each item with its result, in any order. Workers compute them if all take so many ``seconds``."""
    if len(items) > 1 and seconds > _WORTH_SENDING:
        with current_executor() as executor:
            if executor.pays_for(seconds):
                yield from executor.completed(function, items)
                return
    yield from ((item, function(item)) for item in items)
