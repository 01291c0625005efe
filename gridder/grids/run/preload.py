"""What the nursery loads before it forks workers. No other process imports this module."""

import gc
from contextlib import suppress
from importlib import import_module


def _load_cached_kernel() -> None:
    """Compiling takes long, so it is left to a worker, which can be stopped."""
    from gridder.jit.kernels import cached_only
    from gridder.solver.transport.warm_up import warm_up

    with cached_only():
        warm_up()


gc.disable()
# This only saves time. Whatever fails here fails again in a worker, from where it is reported.
with suppress(Exception):
    for module in (
        "distributed",
        "distributed.protocol.numpy",
        "gridder.grids.run.worker",
        "gridder.grids.plan.pilots",
        "gridder.grids.points.compute",
        "gridder.solver.series.start",
        "gridder.solver.series.limit",
    ):
        import_module(module)
    _load_cached_kernel()
# The collector would otherwise touch, and so copy, every page that the workers share.
gc.freeze()
gc.set_threshold(50_000)  # A line makes many small objects, and next to no cycles.
gc.enable()
