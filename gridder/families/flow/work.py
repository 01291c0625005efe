"""The long work of a flow: it is cached, says what it is doing, and goes to workers where that pays."""

import math
import time
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from functools import partial

from flint import acb

from gridder.cluster.current import current_executor
from gridder.cluster.executor import Executor
from gridder.families.flow import cache
from gridder.families.flow.equations import FlowEquations
from gridder.families.flow.integrands import Integrand
from gridder.families.flow.plan import Plan
from gridder.families.flow.sample import EpsSample, integrals_at
from gridder.families.propagators.family import Form, IntegralFamily
from gridder.progress import Progress, log, stage

_WORTH_REPORTING = 8.0
"""The seconds of work from which its progress is shown in a log too."""


class CachedFlows:
    """The flows of some integrals, with their reductions, their plan and their values kept in the cache."""

    def __init__(self, integrands: Sequence[Integrand], other_lines: bool = False) -> None:
        self._key = cache.key_of(*(each.key for each in integrands), other_lines)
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

    def values(self, samples: Sequence[EpsSample]) -> list[list[acb]]:
        """The integrals at each sample, indexed as [sample][integral]."""
        keys = {sample: cache.key_of(self._key, sample) for sample in samples}
        found = {sample: values for sample, key in keys.items() if (values := cache.load(key))}
        if missing := [sample for sample in samples if sample not in found]:
            with current_executor() as executor:
                for sample, values in _solved(self.plan, missing, executor):
                    cache.keep(keys[sample], values)
                    found[sample] = values
        return [found[sample] for sample in samples]

    def _reduce(self, family: IntegralFamily, targets: Sequence[Form]) -> FlowEquations:
        # Imported late, for the reason given in ``plan``.
        from gridder.families.finite_fields.sampler import Sampler
        from gridder.families.flow.reduction import flow_equations

        key = cache.key_of(family.gram, family.denominators, family.lines, family.dimension, targets)
        if (equations := cache.load(key)) is None:
            what = f"{family.loops}-loop flow with {family.lines} lines"
            sampler = Sampler(cache.folder_of(key))
            with stage(f"reducing a {what}"):
                equations = flow_equations(family, targets, sampler)
            cache.keep(key, equations)
            sampler.forget()
            if time.monotonic() - self._started > _WORTH_REPORTING:
                log(f"reduced a {what} and {len(equations.masters)} masters")
        return equations


def _solved(
    plan: Plan, samples: Sequence[EpsSample], executor: Executor
) -> Iterator[tuple[EpsSample, list[acb]]]:
    """The integrals at each sample. They are solved here until their pace shows that workers would pay."""
    waiting, seconds_left = deque(samples), 0.0
    with stage("solving the flows") as status:
        while waiting and seconds_left < _WORTH_REPORTING and not executor.pays_for(seconds_left):
            status.text = (
                f"solving the flows at value {len(samples) - len(waiting) + 1} of {len(samples)} of eps"
            )
            begin, sample = time.monotonic(), waiting.popleft()
            yield sample, integrals_at(plan, sample)
            seconds = time.monotonic() - begin
            # A quick first sample tells little, as it also loads the compiled code.
            is_first = len(waiting) == len(samples) - 1 and seconds < _WORTH_REPORTING / 2
            seconds_left = min(seconds * len(waiting), _WORTH_REPORTING / 2 if is_first else math.inf)
        if not waiting:
            return
        status.text, done = "solving the flows", len(samples) - len(waiting)
        is_long = seconds_left >= _WORTH_REPORTING or not done
        with Progress(len(samples), "values of eps", done) if is_long else nullcontext() as progress:
            for sample, values in executor.completed(partial(_solve, plan), waiting):
                if progress:
                    progress.advance()
                yield sample, values


def _solve(plan: Plan, sample: EpsSample) -> list[acb]:
    """Solve a sample on a worker, which learns from importing this module how to pickle the result."""
    return integrals_at(plan, sample)
