"""The bundled two-loop system. Its reference values are checked in tests/transport."""

import mpmath
import pytest
from canonical_samples import plain_matrices
from flint import fmpq
from support import ROOT

from gridder import load_system
from gridder.algebra.block_order import ordered_blocks
from gridder.algebra.change_of_basis import differentiate, rows_of, substitute
from gridder.cluster.workers import Workers
from gridder.families.derivation import derive_system
from gridder.families.family_file import load_family
from gridder.families.finite_fields.sampler import Sampler
from gridder.systems.files.write import write_system

ELLIPTIC = {61, 62, 63, 64, 68, 69, 70, 71}
CANONICAL = [f"B{master + 1}" for master in range(72) if master not in ELLIPTIC]


@pytest.fixture(scope="module")
def system():
    return load_system("hj-2l-a")


@pytest.mark.parametrize("variable", ["s12", "p4sq", "s13"])
def test_the_outputs_obey_the_plain_equations_exactly(system, variable):
    field, eps = system._model.field, system._model.field.symbol("eps")
    matrix = dict(system._model.matrices[variable])
    assert not matrix.keys() & system._model.dlog.keys()
    for entry, constants in system._model.dlog.items():
        slopes = [(system._model.letter_derivatives[letter], c) for letter, c in constants.items()]
        matrix[entry] = eps * field.sum(slope[variable] * c for slope, c in slopes if variable in slope)
    rows, outputs = rows_of(matrix, 72), [system._model.outputs[f"J{n}"] for n in range(1, 73)]
    for output, plain in zip(outputs, rows_of(plain_matrices(field)[variable], 72), strict=True):
        assert differentiate(field, output, variable, rows) == substitute(field, plain, outputs)


def test_only_the_elliptic_rows_are_not_dlog(system):
    entries = [
        (entry, value) for matrix in system._model.matrices.values() for entry, value in matrix.items()
    ]
    assert {row for (row, _), _ in entries} == ELLIPTIC
    assert not any(column in ELLIPTIC for row, column in system._model.dlog if row not in ELLIPTIC)
    assert not any(row >= 68 and column >= 68 for (row, column), _ in entries)
    assert len(system._model.letters) == 41

    field = system._model.field
    assert not any(
        field.factors[k].degrees()[field.eps_index] for _, value in entries for k in value.denominator
    )
    lowest = {entry for entry, value in entries if value.eps_valuation() == 0}
    blocks = ordered_blocks([[j for i, j in lowest if i == row] for row in range(72)])
    assert [block for block in blocks if (block[0], block[0]) in lowest or len(block) > 1] == [[61, 62]]


def test_the_files_are_small():
    assert sum(file.stat().st_size for file in ROOT.glob("gridder/systems/bundled/hj-2l-a.*")) < 500_000


def test_it_is_what_its_family_gives(system, tmp_path):
    with Workers(1).chosen():
        write_system(tmp_path / "derived.yaml", derive_system(load_family("hj-2l-a"), Sampler()))
    derived = load_system(tmp_path / "derived.yaml")
    for part in (
        "masters",
        "letters",
        "dlog",
        "matrices",
        "parities",
        "root_sides",
        "default_outputs",
        "outputs",
    ):
        assert str(getattr(derived._model, part)) == str(getattr(system._model, part)), part


def test_one_master_vanishes_identically(system):
    assert [column for row, column in system._model.dlog if row == 34] == [34]
    result = system.evaluate({"s12": 5, "p4sq": "13/25", "s13": -1}, 20, integrals=["B35"])
    assert not any(result["B35"])


def test_uniform_weight(system):
    """Weight 0 is rational, weight 1 has logarithms alone, and weight 2 no term of a lower weight."""
    # Each variable is -(1 - x)²/x.
    xs = {"s12": fmpq(2, 7), "p4sq": fmpq(3, 11), "s13": fmpq(5, 13)}
    point = {name: str(-((1 - x) ** 2) / x) for name, x in xs.items()}
    result = system.evaluate(point, 50, orders=[0, 1, 2], integrals=CANONICAL)

    def terms_in(value, candidates):
        relation = mpmath.pslq([value.real, *candidates], tol=1e-45, maxcoeff=100, maxsteps=10**4)
        assert relation and relation[0] and abs(value.imag) < 1e-45
        return {k for k, coefficient in enumerate(relation[1:]) if coefficient}

    with mpmath.workdps(50):
        numbers = [mpmath.mpf(int(x.p)) / int(x.q) for x in xs.values()]
        logs = [mpmath.log(x) for x in numbers]
        for name in CANONICAL:
            assert result[name][0] == (name == "B1")
            if result[name][1]:
                assert terms_in(result[name][1], [*logs, 1]) <= {0, 1, 2}, name
        x, log = numbers[2], logs[2]
        weight_two = [log**2, log * mpmath.log(1 - x), log * mpmath.log(1 + x), mpmath.pi**2]
        weight_two += [mpmath.polylog(2, x), mpmath.polylog(2, -x)]
        for name in ("B1", "B5", "B8", "B9", "B16", "B17", "B26", "B28"):
            assert terms_in(result[name][2], [*weight_two, log, 1]) <= set(range(6)), name
