"""The products of any task of a grid. That of a sparse patch grows until it meets the tolerance."""

import numpy as np

from gridder.cluster.threads import one_blas_thread
from gridder.grids.plan import compute
from gridder.grids.plan.node_values import blank
from gridder.grids.plan.patch_nodes import PatchNodes
from gridder.grids.plan.plan import GridPlan, Task
from gridder.grids.plan.problem import read_recipe
from gridder.grids.plan.refinement import Refinement
from gridder.grids.store.layout import BlockIndex
from gridder.grids.store.sparse_patch import pieces_to_bytes
from gridder.solver.contour.state import State
from gridder.systems.model import SystemModel


def task_products(
    plan: GridPlan, system: SystemModel, task: Task, seed: bytes | None
) -> tuple[dict[str, bytes], dict[BlockIndex, tuple[np.ndarray, ...]]]:
    """The seeds that any task of a grid makes, and the blocks that it fills."""
    if not (plan.is_sparse and task.blocks):
        seeds, blocks = compute.compute_task(plan, system, task, seed)
        return seeds, {**blocks}
    problem, frame = read_recipe(system, plan.recipe), plan.frame(task.blocks[0][0])
    sample = PatchNodes(plan, problem, frame, None if seed is None else State.from_bytes(seed)).sample
    refinement = Refinement(frame, sample, problem.tolerance, plan.block_length)
    middle = frame.coordinates(np.zeros((1, len(frame.panels))))
    if plan.map.cells and not plan.map.cells.exists(middle[0]):
        refinement = Refinement(frame, lambda places: blank(problem, len(places)), problem.tolerance, 1)
    with one_blas_thread():  # The number of threads would change the last bits.
        pieces = refinement.pieces()
    coordinates, *arrays = map(np.concatenate, zip(*refinement.computed, strict=True))
    arrays += plan.node_columns([*coordinates.T]).values()
    block = tuple(_padded(array, plan.block_length)[None] for array in arrays)
    return {task.seeds[0]: pieces_to_bytes(pieces)}, {task.blocks[0]: block}


def _padded(array: np.ndarray, rows: int) -> np.ndarray:
    padded = np.full((rows, *array.shape[1:]), complex(np.nan, np.nan) if np.iscomplexobj(array) else np.nan)
    padded[: len(array)] = array
    return padded
