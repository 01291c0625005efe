import gzip
import json

import numpy as np
import pytest
from derive_support import BOX, BUBBLE, FOUR_POINT, family, read, two_point
from flint import fmpq
from support import ROOT

from gridder.algebra.functions import rational_value
from gridder.errors import GridderError
from gridder.families.amplitudes.joint import OwnMasters
from gridder.families.basis import choice
from gridder.families.family_file import load_family, locate_family
from gridder.families.finite_fields.modular import residue
from gridder.families.finite_fields.sampler import Sampler
from gridder.families.rational import derive_rational
from gridder.families.reduction import cut
from gridder.families.reduction.masters import survey
from gridder.families.reduction.reducer import Reducer
from gridder.reading.document import load_document
from gridder.systems.expressions.convert import to_algebraic

NONPLANAR = "k^2;(k + p1)^2;(k + p1 + p2)^2;l^2;(l + p1 + p2 + p3)^2;(k - l)^2;(k - l - p3)^2"
LADDER = "k^2;l^2;q^2;(k + p)^2;(l + p)^2;(q + p)^2;(k - l)^2;(l - q)^2"
COUNTS = {
    "equal masses": (BUBBLE, 2),
    "opposite signs": (two_point("k", "1 - k^2;(k + p)^2 - 1"), 2),
    "massless box": (BOX, 3),
    "equal-mass sunrise": (two_point("k l", "1 - k^2;1 - l^2;1 - (k + l + p)^2"), 3),
    "three-loop banana": (two_point("k l q", "1 - k^2;1 - l^2;1 - q^2;1 - (k + l + q + p)^2"), 4),
    "three-loop ladder": (two_point("k l q", LADDER), 5),
    "vacuum": (family("a b c", "k l", "", {}, "a - k^2;b - l^2;c - (k + l)^2"), 4),
    "nonplanar double box": (family("s t", "k l", "p1 p2 p3", FOUR_POINT, NONPLANAR), 12),
}


@pytest.mark.parametrize(("data", "count"), COUNTS.values(), ids=COUNTS)
def test_known_numbers_of_masters(data, count):
    request = read(data).request
    assert len(survey(Reducer(request.family), request.tops, []).masters) == count


def test_two_loops_at_one_point():
    """The whole comparison is workflows/derive_two_loops.py."""
    request = load_family("hj-2l-a").request
    field, basis = request.family.field, [request.named[f"J{number}"] for number in range(1, 73)]
    reducer = Reducer(request.family)
    found = survey(reducer, request.tops, [], chains=False)
    assert (len(found.sectors), len(found.masters)) == (98, 72)
    # The bundled system has a master that is identically zero.
    assert len(survey(reducer, request.tops, []).masters) == 71
    forms = [reducer.equations.identities.derivative(form, [0, 0, 1]) for form in basis]
    reduction = reducer.reduce(forms, found.relations, basis)
    data = json.loads(gzip.decompress((ROOT / "tests/data/hj-2l-a/equations.json.gz").read_bytes()))
    entries = {(e["row"] - 1, e["column"] - 1): e for e in data["entries"] if e["variable"] == "s13"}
    assert {(row, column) for row, own in enumerate(reduction.values) for column in own} == set(entries)
    point, prime = [1234567, 2345678, 3456789, 4567891], 2**31 - 1
    values = reduction.tape(list(entries)).at(np.array([point]), prime)[0]
    for entry, value in zip(entries.values(), values, strict=True):
        below = "*".join(f"({factor})^{power}" for factor, power in entry["denominator"]) or "1"
        above, below = (to_algebraic(field, text, "data") for text in (entry["numerator"], below))
        exact = [fmpq(x) for x in point]
        assert residue(rational_value(above, exact) / rational_value(below, exact), prime) == value


def test_masters_of_too_few_seeds_are_not_accepted(monkeypatch):
    """The first seeds are made to leave the top sector of the double box with a third master."""
    irreducible, false = cut._System.irreducible_below_gap, (3, 1, 1, 1, 1, 1, 1, 0, 0)

    def with_false_master(layers):
        def found(system):
            masters = irreducible(system)
            is_spoilt = system.name == "F[1,1,1,1,1,1,1,0,0]" and len(system._reach) - 1 <= layers
            return [*masters, false] if is_spoilt else masters

        return found

    request = load_family("double-box").request
    monkeypatch.setattr(cut._System, "irreducible_below_gap", with_false_master(2))
    assert len(Reducer(request.family).cut(127).masters) == 2
    monkeypatch.setattr(cut._System, "irreducible_below_gap", with_false_master(3))
    with pytest.raises(cut.TooFewSeeds, match="false master"):
        survey(Reducer(request.family), request.tops, [])


@pytest.fixture
def five_lines():
    """A part of the two-loop family in which a higher sector relates two lower ones."""
    data = load_document(locate_family("hj-2l-a")).plain()
    lines = data["propagators"]
    kept = {key: data[key] for key in ("variables", "loop_momenta", "external_momenta", "kinematics")}
    return read(kept | {"propagators": [*lines[1:3], *lines[4:]]}).request


def test_a_missed_relation_shows_in_the_equations(monkeypatch, capsys, five_lines):
    count = len(survey(Reducer(five_lines.family), five_lines.tops, []).masters)
    monkeypatch.setattr(OwnMasters, "good_basis", lambda found: found.masters)
    dependent = cut._System.dependent
    monkeypatch.setattr(
        cut._System, "dependent", lambda system, dots, rank: dependent(system, dots - 1, rank)
    )
    assert len(survey(Reducer(five_lines.family), five_lines.tops, []).masters) == count + 1
    assert len(derive_rational(five_lines, Sampler()).masters) == count
    assert "not integrable, which shows a false master" in capsys.readouterr().err


def test_the_choice_leaves_a_mixed_denominator_behind(monkeypatch):
    """The reduction of F[3,1] has a factor in both s and ε, so it is a bad master."""
    request, masters = read(BUBBLE).request, [(1, 1)]
    reducer = Reducer(request.family)
    start = choice._Choice.of(reducer, survey(reducer, request.tops, []), masters, [*masters, (3, 1), (2, 1)])
    bad = start._exchanged(0, 1)
    assert bad.score.mixed == 1 and bad.improved().score.mixed == 0
    monkeypatch.setattr(OwnMasters, "good_basis", lambda *_: [(1, 0), (3, 1)])
    with pytest.warns(UserWarning, match=r"no basis was found that keeps eps .* apart.*F\[3,1\]"):
        derive_rational(request, Sampler())


def test_no_regular_basis_is_reported(monkeypatch):
    score = choice._Choice._score_with
    monkeypatch.setattr(choice._Choice, "_score_with", lambda *move: score(*move)._replace(irregular=1))
    with pytest.raises(GridderError, match=r"no basis was found: in the sector of F\[1,0\].*pole at eps = 0"):
        derive_rational(read(BUBBLE).request, Sampler())


def test_seeds_are_limited(monkeypatch):
    monkeypatch.setattr(cut, "MAX_EQUATIONS", 50)
    with pytest.raises(GridderError, match="more than 50 equations"):
        derive_rational(read(BUBBLE | {"integrals": {"high": "F[12,9]"}}).request, Sampler())
