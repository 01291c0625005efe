"""The choice of the stepper that solves the segments of a contour."""

from gridder.errors import PrecisionError
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.precision import Precision
from gridder.solver.transport.chebyshev_stepper import ChebyshevStepper
from gridder.solver.transport.stepper import Stepper
from gridder.systems.model import SystemModel


def choose_stepper(
    system: SystemModel, counts: tuple[int, ...], contour: Contour, precision: Precision
) -> Stepper:
    """Chebyshev series serve as far as their limbs reach, and Taylor series by recurrence beyond."""

    def by_recurrence() -> Stepper:
        if precision.is_tentative:
            raise PrecisionError("doubles cannot factorise a block of the equations on this way")
        # This import would add a tenth to the start of every short command.
        from gridder.solver.transport.recurrence_stepper import RecurrenceStepper

        return RecurrenceStepper(system, counts, contour, precision)

    if precision.limbs is None:
        return by_recurrence()
    return ChebyshevStepper(system, counts, contour, precision, by_recurrence)
