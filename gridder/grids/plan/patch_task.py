"""The products of any task of a grid. That of a sparse patch grows until it meets the tolerance."""

import numpy as np

from gridder.grids.plan import compute
from gridder.grids.plan.patch_nodes import PatchNodes
from gridder.grids.plan.plan import GridPlan, Task
from gridder.grids.plan.problem import read_recipe
from gridder.grids.plan.refinement import refined_patch
from gridder.grids.store.layout import BlockIndex
from gridder.grids.store.sparse_patch import PatchFrame
from gridder.solver.contour.state import State
from gridder.systems.model import SystemModel


def task_products(
    plan: GridPlan, system: SystemModel, task: Task, seed: bytes | None
) -> tuple[dict[str, bytes], dict[BlockIndex, tuple[np.ndarray, ...]]]:
    """The seeds that any task of a grid makes, and the blocks that it fills."""
    if not (plan.is_sparse and task.blocks):
        seeds, blocks = compute.compute_task(plan, system, task, seed)
        return seeds, {**blocks}
    problem, frame = read_recipe(system, plan.recipe), PatchFrame.numbered(plan.axes, task.blocks[0][0])
    nodes = PatchNodes(plan, problem, frame, None if seed is None else State.from_bytes(seed))
    patch = refined_patch(frame, nodes.sample, problem.tolerance, plan.block_length)
    arrays = [patch.values, patch.errors, *plan.node_columns(list(patch.coordinates.T)).values()]
    return {}, {task.blocks[0]: tuple(_padded(array, plan.block_length)[None] for array in arrays)}


def _padded(array: np.ndarray, rows: int) -> np.ndarray:
    padded = np.full((rows, *array.shape[1:]), complex(np.nan, np.nan) if np.iscomplexobj(array) else np.nan)
    padded[: len(array)] = array
    return padded
