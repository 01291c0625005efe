"""The series that the method paper prints."""

from fractions import Fraction

import mpmath
import pytest
import yaml
from flint import ctx
from support import ROOT

from gridder import load_system
from gridder.algebra.exact import Exact
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.dyadic import complex_dyadic
from gridder.solver.contour.sheets import conventional_roots
from gridder.solver.series.chart import Chart
from gridder.solver.series.generalised import combine
from gridder.solver.series.pullback import Pullback
from gridder.solver.transport.evaluation import to_mpc
from gridder.systems.points import read_point

PRINTED = yaml.safe_load((ROOT / "tests" / "data" / "paper_series.yaml").read_text())
RAY = {"s12": 0, "p4sq": 0, "s13": 0}, {"s12": 6, "p4sq": "13/25", "s13": -1}


def assert_as_printed(terms, printed):
    """The same terms up to the last printed power, each to one unit of its last printed digit."""
    words = [text.split() for text in printed]
    wanted = {(Fraction(power), int(log)): number for number, power, log in words}
    last = max((power for power, _ in wanted), default=mpmath.inf)
    found = {(power, log): c for power, log, c in terms if not wanted or power <= last}
    assert found.keys() == wanted.keys()
    with mpmath.workdps(30):
        for key, number in wanted.items():
            unit = mpmath.mpf(10) ** -len(number.rstrip("j").partition(".")[2])
            assert abs(found[key] - mpmath.mpmathify(number)) < unit


@pytest.fixture(scope="module")
def one_loop():
    return load_system("hj-1l").series(*RAY, 18, orders=[1, 2], integrals=[f"B{n}" for n in range(1, 10)])


@pytest.mark.parametrize(("centre", "t"), [("0", "1/4"), ("2/3", "1/2")])
@pytest.mark.parametrize("order", [1, 2])
def test_one_loop_segments(one_loop, centre, t, order):
    segment = one_loop.segment_at(t)
    assert (segment.centre, segment.high - segment.low) == (Fraction(centre), Fraction(1, 3))
    printed = PRINTED["one_loop"][centre][order]
    for name in one_loop.integrals:
        assert_as_printed(segment.terms(name, order), printed[name])


def test_one_loop_matrix():
    system = load_system("hj-1l")._model
    contour, reach = Contour.line(*(read_point(system, end) for end in RAY)), Exact.of(Fraction(1, 4))
    pullback = Pullback(system, contour, (3,) * 9)
    assert {f"{row + 1},{column + 1}" for row, column in pullback.dlog} == PRINTED["one_loop_matrix"].keys()
    with ctx.workprec(200):
        chart = Chart(system, contour, Exact.of(0), reach, conventional_roots(system, contour.at(reach)))
        for (row, column), letters in pullback.dlog.items():
            entry = combine(
                (c, chart.expand(pullback.letters[i]).up_to(3)) for i, c in letters.items()
            ).cleaned()
            terms = [(power, log, to_mpc(complex_dyadic(c))) for power, log, c in entry.terms()]
            assert_as_printed(terms, PRINTED["one_loop_matrix"][f"{row + 1},{column + 1}"])


def test_f68_at_the_threshold_with_its_logarithms():
    ends = ({"s12": s12, "p4sq": "13/25", "s13": -1} for s12 in (2, 6))
    series = load_system("hj-2l-a").series(*ends, 17, orders=[4], integrals=["J64"], around="1/2")
    below, above = (segment.terms("J64", 4) for segment in series.segments)
    assert_as_printed(below, PRINTED["f68"])

    # Above the threshold the same series holds with x -> exp(-iπ)·x.
    with mpmath.workdps(30):
        x = mpmath.mpf(1) / 4
        continued = sum(
            c
            * x ** mpmath.mpmathify(p)
            * mpmath.expjpi(-mpmath.mpmathify(p))
            * (mpmath.log(x) - 1j * mpmath.pi) ** n
            for p, n, c in below
        )
        assert abs(continued - series("3/4")["J64"][0]) < 1e-17
        assert (
            abs(continued - mpmath.mpc("0.4989288717476986372753776549", "0.3357385827462031355699714492"))
            < 1e-17
        )
    assert above[0][2] == pytest.approx(below[0][2])
