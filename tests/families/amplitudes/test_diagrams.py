"""Generated diagrams of small models, against quadrature."""

import shutil

import mpmath
import pytest

import gridder

feyngraph = pytest.importorskip("feyngraph")
pytestmark = pytest.mark.skipif(not shutil.which("form"), reason="FORM is not installed")

SCALAR_RULES = """
CFunction Den;
Vector q;
Symbol x;
id Line(x?, 0, q?, ?a) = Den(q, 1);
id Vertex(?a) = 1;
id Leg(?a) = 1;
Print;
.end
"""


def phi_to_the_fourth():
    model = feyngraph.Model.empty()
    model.add_particle("phi", "phi", 0, 1, 25, "phi", "phi", "dashed", False)
    model.add_vertex("quartic", ["phi"] * 4, [-1] * 4, {"lambda": 1})
    return model


def generated(tmp_path, legs=("phi",) * 4, loops=1, rules=SCALAR_RULES, model=None, **options):
    (tmp_path / "my rules.frm").write_text(rules)
    model = model or phi_to_the_fourth()
    return gridder.generate_integrands(model, legs, loops, tmp_path / "my rules.frm", **options)


def test_three_bubbles_have_their_symmetry_factors_and_channels(tmp_path):
    # The last leg is off shell, so that s, t and u are 1, 2 and 3.
    rules = {"p1^2": 0, "p2^2": 0, "p3^2": 0, "(p1 + p2)^2": 1, "(p1 + p3)^2": 2, "(p2 + p3)^2": 3}
    momenta = {"loop_momenta": ["k1"], "external_momenta": ["p1", "p2", "p3"], "kinematics": rules}
    family = gridder.load_family(momenta | {"integrands": generated(tmp_path)})
    pole, finite = map(complex, family.evaluate(orders=[-1, 0])["diagrams"])
    bubbles = mpmath.quad(lambda x: -sum(mpmath.log(1 - s * x * (1 - x)) for s in (1, 2, 3)), [0, 1])
    assert (pole, finite) == pytest.approx((3 / 2, float(bubbles) / 2), rel=1e-13)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"legs": ["phi"] * 3 + ["Phi"]}, "no particle 'Phi'"),
        ({"orders": {"lamda": 2}}, "no coupling 'lamda'"),
        ({"orders": {"lambda": 3}}, "has no diagram"),
        ({"loops": 0}, "at least three legs and one loop"),
        ({"rules": "id Leg(?a) = missing;\n.end\n"}, r"my rules.frm Line 1 .*missing"),
    ],
)
def test_a_fault_is_named(tmp_path, changes, message):
    with pytest.raises(gridder.InputError, match=message):
        generated(tmp_path, **changes)


def test_a_vertex_of_four_fermions_is_refused(tmp_path):
    model = feyngraph.Model.empty()
    model.add_particle("e", "e~", 1, 1, 11, "e", "E", "straight", True)
    model.add_vertex("fermi", ["e~", "e", "e~", "e"], [1, 0, 3, 2], {"GF": 1})
    with pytest.raises(gridder.InputError, match="one fermion and one antifermion"):
        generated(tmp_path, ["e", "e~", "e", "e~"], model=model)
