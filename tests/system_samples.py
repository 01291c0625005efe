"""Small systems for tests of reading, and random damage to their text."""

import random
import re

import mpmath
import yaml

import gridder

POWER = {
    "variables": ["x"],
    "masters": ["f"],
    "equations": {"x": {"f": "eps f / x"}},
    "boundary": {"at": {"x": 1}, "values": ["1"]},
}
"""f = x^eps."""

PIECES = [
    *"+-*/^()[]{},.'`\\\"#&:;=<>|!?%$_ \n\t",
    *("0", "1", "-1", "2", "999", "1000", "1e400", "1.5`20", "0``9", "*^", "^-1", "^(1/2)", "^eps", "9^9^9"),
    *("x", "eps", "I", "Pi", "Sqrt[", "Log[", "Gamma[", "Exp[", "Zeta[", "PolyLog[2,", "O[eps]", "sqrt("),
    *("\\[Epsilon]", "(*", "*)", "\\\n", "->", "==", "..", "+ i0", "ε", "−", "²", "٣", "\ufeff", "&a ", "*a"),
    *(
        "{}",
        "[]",
        "null",
        "{file: x}",
        "SeriesData[eps,0,{1},0,2,1]",
        "Plus[",
        "Times[",
        "List[",
        "Derivative[1][",
    ),
]


def load(folder, base=POWER, **sections):
    path = folder / "system.yaml"
    path.write_text(yaml.safe_dump({**base, **sections}, sort_keys=False))
    return gridder.load_system(path)


def assert_series(result, name, function, digits):
    """The result against the Laurent coefficients of a function of ε, found by Cauchy's integral."""
    with mpmath.workdps(digits + 30):
        count = 2 * digits
        circle = [mpmath.expjpi(mpmath.mpf(2 * k) / count) / 32 for k in range(count)]
        samples = [function(eps) for eps in circle]
        for order, value in zip(result.orders, result.integrals[name], strict=True):
            expected = sum(sample / eps**order for sample, eps in zip(samples, circle, strict=True)) / count
            assert abs(value - expected) < mpmath.mpf(10) ** -digits * max(1, abs(expected)), (name, order)


def damaged(text, draw: random.Random):
    """The text with a few of its words or signs dropped, doubled, replaced or moved."""
    tokens = re.findall(r"\w+|\s+|.", text)
    for _ in range(draw.choice([1, 1, 1, 2, 3, 6])):
        at, kind = draw.randrange(len(tokens)), draw.random()
        if kind < 0.2:
            tokens[at : at + draw.choice([1, 1, 2, 8])] = [""]
        elif kind < 0.5:
            tokens[at] = draw.choice(PIECES)
        elif kind < 0.75:
            tokens[at] += draw.choice(PIECES)
        elif kind < 0.95:
            tokens[at] = draw.choice(tokens)
        else:
            tokens[at] = "".join(tokens[at : at + 4]) * draw.choice([2, 300])
    return "".join(tokens)
