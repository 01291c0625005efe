"""Several recordings side by side, and further operations on their outputs."""

from collections.abc import Sequence
from functools import reduce
from operator import add
from typing import Any

import numpy as np

from gridder.families.finite_fields.modular import Residues
from gridder.families.finite_fields.recording import Recording


def continued(tapes: Sequence[Recording], operations: Any, outputs: Residues) -> Recording:
    """The recording of ``operations`` whose inputs are the outputs of the tapes, one after the other."""
    inputs = reduce(add, (tape.inputs for tape in tapes))
    zero, first_input, blocks, results = len(inputs), 0, list[Any](), []

    def append(sources: Residues, block: Any, wanted: Residues) -> Residues:
        """Add operations whose inputs are in the registers ``sources``, and give the registers of some."""
        first = zero + 1 + sum(map(len, blocks))
        # An operand -1 marks a reciprocal, and stays.
        registers = np.concatenate([sources, [zero], first + np.arange(len(block)), [-1]])
        blocks.append(registers[block].astype(np.int32))
        return registers[wanted]

    for tape in tapes:
        results.append(append(first_input + np.arange(len(tape.inputs)), *tape.unrolled()))
        first_input += len(tape.inputs)
    last = append(np.concatenate(results), operations, outputs)
    return Recording.pruned(inputs, np.concatenate(blocks), last)
