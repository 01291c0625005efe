"""What FORM prints, unedited and in each of its formats, is the expression that it was given."""

import pickle
import subprocess
from shutil import which

import pytest
from derive_support import amplitude, loaded

from gridder.errors import InputError

needs_form = pytest.mark.skipif(not which("form"), reason="FORM is not installed")

NUMERATOR = "(k.p + i_*m*k.k/3 - d*s + 7^99*p.p)^4"
LINES = "Den(k + p, m^2)*Den(-k, 0)^2"
TYPED = f"{NUMERATOR}*{LINES}*(m + s)/(s*(d - 4)) - k.k*Den[k - p, 1]^3/s^2"
PROGRAM = f"""
Symbols d, s, m, [d-4];
Vectors k, p;
CFunctions Den, rat, den;
SETTINGS
Local [first one] = {NUMERATOR}*{LINES}*FACTOR
  - k.k*Den(k - p, 1)^3/s^2;
Local zero = 0;
Print;
.sort
Local twice = 2*[first one];
PRINT
.end
"""


def forms(folder, integrands, **more):
    family = loaded(folder, amplitude(integrands, variables="s m", **more))
    return {
        name: {family._file.numerators.name(f): str(c) for f, c in form.items()}
        for name, form in family._file.forms().items()
    }


@needs_form
@pytest.mark.parametrize(
    ("flags", "settings", "factor", "printing"),
    [
        ([], "", "(m + s)/s/(d - 4)", "Print;"),
        (["-q"], "Off statistics;", "(m + s)/s/[d-4]", "Print +s;"),
        ([], "#-", "(m + s)*den(s*(d - 4))", "Bracket Den;\nPrint;"),
        (["-q"], "Format nospaces;\nFormat 40;", "(m + s)/s/(d - 4)", "Bracket k, d;\nPrint +s;"),
        ([], "Format 50;", "(m + s)/s/(d - 4)", "Print +ss;"),
        ([], "PolyRatFun rat;", "rat(m + s, s*(d - 4))", "Bracket Den;\nPrint;"),
        ([], "Format Mathematica;", "(m + s)*den(s*(d - 4))", "Print;"),
    ],
)
def test_the_output_of_form_is_read_as_it_is(tmp_path, flags, settings, factor, printing):
    program = PROGRAM.replace("SETTINGS", settings).replace("FACTOR", factor).replace("PRINT", printing)
    (tmp_path / "program.frm").write_text(program)
    run = subprocess.run(["form", *flags, "program.frm"], cwd=tmp_path, capture_output=True, check=True)
    (tmp_path / "program.out").write_bytes(run.stdout)
    lines = {"A": ["(k + p)^2 - m^2", "k^2"], "B": ["k^2 - 1"]}
    expected = forms(tmp_path, {"first_one": TYPED, "zero": "0", "twice": "2*first_one"}, families=lines)
    assert forms(tmp_path, {"file": "program.out"}, families=lines) == expected
    assert len(expected["twice"]) == 8


def test_expressions_are_chosen_by_name_and_added(tmp_path):
    text = "* Three diagrams.\r\nLocal d1 = Den(k,1);\r\nd2 = Den(k+p,1)\r\n* s; # doubled\r\nd3 = 7*d1;\r\n"
    (tmp_path / "diagrams.txt").write_bytes(text.encode("utf-8-sig"))
    integrands = {"a": {"file": "diagrams.txt", "name": "d1..d2"}}
    assert forms(tmp_path, integrands) == {"a": {"T1[1,0]": "s + 1"}}
    assert forms(tmp_path, "diagrams.txt", integrals={"b": "d3 - d1"}) == {"b": {"T1[1,0]": "6"}}
    family = pickle.loads(pickle.dumps(loaded(tmp_path, amplitude(integrands))))
    assert family.integrals == ("a",)


def test_a_long_sum_keeps_the_rules_of_a_short_one(tmp_path):
    terms = [
        "2 k.p",
        "1e-3*s",
        "s^-2/3",
        "k*p/s",
        "-(k + p)^2",
        "m^(-1)",
        "2m",
        "(s + m)*(s - m)",
        "3/2^2",
        "s/(m*s)",
    ]
    padding = " + ".join(f"k.k^{n % 4}*m^{n} - m^{n}*k.k^{n % 4}" for n in range(8))
    short = forms(tmp_path, f"Den[k, 1]^3*({' + '.join(terms)})")
    assert forms(tmp_path, f"Den[k, 1]^3*({f' + {padding} + '.join(terms)})") == short


def test_long_sums_in_definitions_and_around_them(tmp_path):
    long = " + ".join(f"s^{n}" for n in range(13))
    terms = [f"m^{n}*Den(k,1)^{n % 3 + 1}" for n in range(13)]
    named = forms(tmp_path, " + ".join(f"{term}/x" for term in terms), definitions={"x": long})
    named |= forms(
        tmp_path, {"F": f"({' + '.join(terms)})*x + ({' + '.join(terms)})"}, definitions={"x": long}
    )
    spaced = " + ".join(terms).replace("*", " ")
    plain = {
        "amplitude": f"({spaced})/({long.replace('+', '+ 1 ')})",
        "F": f"({spaced}) (1 + {long.replace('+', '+ 1 ')})",
    }
    assert named == forms(tmp_path, plain)


def test_a_variable_may_look_like_a_function(tmp_path):
    assert forms(tmp_path, "sp[1, 2]*SP[p, p]*Den[k, 1]", definitions={"sp[1,2]": "m"}) == {
        "amplitude": {"T1[1,0]": "s*m"}
    }


def test_a_fault_in_a_file_has_its_line(tmp_path):
    terms = "".join(f"\n      + k.p^{n % 3}*s^{n}*Den(k,1)" for n in range(30))
    (tmp_path / "long.out").write_text(f"\n   a ={terms}\n      + * s;\n")
    with pytest.raises(InputError, match=r"long\.out, line 2, a, 31 lines further"):
        forms(tmp_path, "long.out")
