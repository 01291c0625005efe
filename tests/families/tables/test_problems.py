"""The tables of published problems, with every target."""

import pytest
from table_checks import (
    broken_by_other_identities,
    deviation_from_values,
    family_of,
    problem,
    random_rules,
    targets,
)

import gridder


@pytest.mark.parametrize(
    ("name", "point", "masters"),
    [
        ("diamond2l", {"ma2": "7/3", "mb2": "5/2"}, 9),
        pytest.param("box1l", {"s12": "-7/3", "s23": "9/2"}, 6, marks=pytest.mark.slow),
        pytest.param("diamond3l", {"ma2": "7/3", "mb2": "5/2"}, 40, marks=pytest.mark.slow),
    ],
)
def test_random_rules_hold_and_a_false_one_does_not(tmp_path, name, point, masters):
    family = family_of(name)
    table = gridder.load_family(family).reduce(targets(name), workers=1)
    assert (list(table.rules), len(table.masters)) == (targets(name), masters)
    table.save(tmp_path / "table.json")
    rules = random_rules(tmp_path / "table.json", 8)
    assert len(rules) == 8 and deviation_from_values(family, rules, point) < 1e-25
    false, row = next(iter(rules.items()))
    rules[false] = {master: f"({text})*(1 + 1/10^6)" for master, text in row.items()}
    assert deviation_from_values(family, rules, point) == pytest.approx(1e-6)
    assert broken_by_other_identities(family, rules, point) == [false]


def test_our_masters_give_a_table_about_as_small_as_the_published_ones():
    """The simplest masters make this rule forty times as long."""
    family, target = family_of("tth2l_b16"), ["F[1,1,1,2,1,0,0,0,-1,0,0]"]
    ours = gridder.load_family(family).reduce(target, workers=1).rules
    theirs = (
        gridder.load_family(family).reduce(target, masters=problem("tth2l_b16")["preferred_masters"]).rules
    )
    assert len(str(ours)) < 3 * len(str(theirs))
    assert not broken_by_other_identities(family, ours, {x: k + 2 for k, x in enumerate(family["variables"])})
