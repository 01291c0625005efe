"""The long work of a flow: each piece is cached, says what it is doing, and goes to dask where that pays."""

import pickle
import time
import warnings
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from flint import acb

from gridder.algebra.flint_state import one_at_a_time
from gridder.cluster.forked import forkable_cores, in_forks
from gridder.cluster.workers import ALL_CORES, Workers
from gridder.families.flow import cache
from gridder.families.flow.equations import FlowEquations
from gridder.families.flow.integrands import Integrand
from gridder.families.flow.plan import Plan
from gridder.families.flow.sample import Sample, integrals_at
from gridder.families.propagators.family import Family, Form
from gridder.progress import Progress, log, stage

_WORTH_A_CLUSTER = 8.0
"""Seconds of samples that are left. Dask takes a third of that to start."""
_WORTH_A_FORK = 0.5


class FlowWork:
    """The flows of some integrals."""

    def __init__(
        self, integrands: Sequence[Integrand], workers: Workers = ALL_CORES, other_lines: bool = False
    ) -> None:
        self._workers, self._key = (
            workers.here(),
            cache.key_of(*(each.key for each in integrands), other_lines),
        )
        self._integrands, self._other_lines = integrands, other_lines
        self._plan: Plan | None = None
        self._started = time.monotonic()

    @property
    def plan(self) -> Plan:
        self._plan = self._plan or cache.load(self._key)
        if self._plan is None:
            # Imported late, as the reduction loads compiled code that a cached plan does not need.
            from gridder.families.flow.planner import plan_flows

            with stage("planning the flows"):
                self._plan = plan_flows(self._integrands, self._reduce, self._other_lines)
            cache.keep(self._key, self._plan)
        return self._plan

    def values(self, samples: Sequence[Sample]) -> list[list[acb]]:
        """[sample][integral]."""
        keys = {sample: cache.key_of(self._key, sample) for sample in samples}
        found = {sample: values for sample, key in keys.items() if (values := cache.load(key))}
        if missing := [sample for sample in samples if sample not in found]:
            for sample, values in self._computed(self.plan, missing):
                cache.keep(keys[sample], values)
                found[sample] = values
        return [found[sample] for sample in samples]

    def _reduce(self, family: Family, targets: Sequence[Form]) -> FlowEquations:
        from gridder.families.finite_fields.sampler import Sampler
        from gridder.families.flow.reduction import flow_equations

        key = cache.key_of(family.gram, family.denominators, family.lines, family.dimension, targets)
        if (equations := cache.load(key)) is None:
            what = f"{family.loops}-loop flow with {family.lines} lines"
            sampler = Sampler(cache.folder_of(key), self._workers.count, self._workers.scheduler)
            with stage(f"reducing a {what}"), sampler:
                equations = flow_equations(family, targets, sampler)
            cache.keep(key, equations)
            sampler.forget()
            if time.monotonic() - self._started > _WORTH_A_CLUSTER:
                log(f"reduced a {what} and {len(equations.masters)} masters")
        return equations

    def _computed(self, plan: Plan, samples: Sequence[Sample]) -> Iterator[tuple[Sample, list[acb]]]:
        cores = forkable_cores(self._workers)
        with stage("solving the flows") as status:
            for done, sample in enumerate(samples):
                status.text, begin = (
                    f"solving the flows at value {done + 1} of {len(samples)} of eps",
                    time.monotonic(),
                )
                yield sample, integrals_at(plan, sample)
                # The first sample also loads the compiled code.
                seconds, left = time.monotonic() - begin, samples[done + 1 :]
                if seconds * len(left) > _WORTH_A_CLUSTER and (done or seconds > _WORTH_A_CLUSTER / 2):
                    break
                if _WORTH_A_FORK < seconds * len(left) <= _WORTH_A_CLUSTER and cores > 1:
                    status.text = "solving the flows"
                    forked = in_forks(lambda each: cache.to_bytes(integrals_at(plan, each)), left, cores)
                    yield from ((each, pickle.loads(values)) for each, values in forked)
                    return
            else:
                return
        with Progress(len(samples), "values of eps", done + 1) as progress:
            alone = self._workers.are_this_process()
            for result in ((s, integrals_at(plan, s)) for s in left) if alone else self._on_dask(plan, left):
                progress.advance()
                yield result

    def _on_dask(self, plan: Plan, samples: Sequence[Sample]) -> Iterator[tuple[Sample, list[acb]]]:
        from gridder.cluster.client import completed, open_client, result_of

        with open_client(self._workers.count, self._workers.scheduler) as client:
            # A task holds the plan, so that it is sent once and comes back when a worker is lost.
            with warnings.catch_warnings(action="ignore"):
                shared = client.submit(bytes, cache.to_bytes(plan), key=f"plan-{self._key}")
            futures = {client.submit(_task, shared, cache.to_bytes(s), pure=False): s for s in samples}
            for future in completed(client, futures):
                yield futures[future], pickle.loads(result_of(future))


CachedFlows = FlowWork


@one_at_a_time()
def _task(plan: bytes, sample: bytes) -> bytes:
    return cache.to_bytes(integrals_at(_unpacked(plan), pickle.loads(sample)))


@lru_cache(maxsize=1)
def _unpacked(plan: bytes) -> Any:
    return pickle.loads(plan)
