"""The tables of published problems, with every target."""

import pytest
from table_checks import broken_by_other_identities, deviation_from_values, family_of, random_rules, targets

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
