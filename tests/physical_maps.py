"""Maps as physicists write them, none of which has a rational inverse."""

from fractions import Fraction

import numpy as np

from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_symbols import symbolic, symbols

MT, MZ, MH = Fraction("173.05"), Fraction("91.1876"), Fraction("125.09")


def velocity():
    c, b = symbols("c", "b")
    s = 4 * MT**2 / (1 - b**2)
    return Formula.of("cb", {"s": s, "t": MT**2 - s * (1 - b * c) / 2, "mt2": MT**2}), [(-1, 1), (0, 0.99)]


def crossed():
    formula, ranges = velocity()
    s, t, _ = formula.expressions().values()
    return Formula.of("cb", {"s": s, "t": t, "u": 2 * MT**2 - s - t}), ranges


def energy(low=220):
    c, rs = symbols("c", "rs")
    s = rs**2
    t = (MZ**2 + MH**2 - s + c * ((s - (MZ + MH) ** 2) * (s - (MH - MZ) ** 2)).sqrt()) / 2
    return Formula.of(["c", "rs"], {"s": s, "t": t, "mH2": MH**2}), [(-1, 1), (low, 2000)]


def energy_from_threshold():
    return energy(float(MZ + MH))


def rapidity():
    y, pt = symbols("y", "pT")
    masses = (pt**2 + MZ**2).sqrt() * (pt**2 + MH**2).sqrt()
    s = MZ**2 + MH**2 + 2 * pt**2 + 2 * masses * y.apply("cosh")
    t = -(pt**2) - masses * (-y).apply("exp")
    return Formula.of(["y", "pT"], {"s": s, "t": t}), [(-2, 2), (10, 500)]


def steep():
    x, z = symbols("x", "z")
    return Formula.of("xz", {"s": 1 / z**2, "t": -(x**2) * (1 - z) / z}), [(0, 1), (1e-3, 1)]


def five_angles():
    names = ["b2", "f", "thH", "tht", "phi"]
    b2, f, *angles = symbols(*names)
    (cos_h, cos_t, cos_phi), (sin_h, sin_t, _) = ([a.apply(name) for a in angles] for name in ("cos", "sin"))
    h = symbolic(Fraction(12, 23))
    s = (2 + h.sqrt()) ** 2 / (1 - b2)
    m2 = 4 + f * ((s.sqrt() - h.sqrt()) ** 2 - 4)
    m, root, bt = m2.sqrt(), ((s - m2 - h) ** 2 - 4 * m2 * h).sqrt(), (1 - 4 / m2).sqrt()
    e5, p5 = (s - m2 - h) / (2 * m), root / (2 * m)
    e1, e2 = ((s + m2 - h + sign * root * cos_h) / (4 * m) for sign in (1, -1))
    z1 = (e1 * e5 - (s + h - m2 - root * cos_h) / 4) / p5
    across = s.sqrt() / 2 * sin_h * sin_t * cos_phi
    s35 = 1 + h + m * (e5 - bt * p5 * cos_t)
    invariants = {
        "s": s,
        "s35": s35,
        "s45": s + 2 + h - m2 - s35,
        "t13": 1 - m * (e1 - bt * (across + z1 * cos_t)),
        "t24": 1 - m * (e2 + bt * ((p5 - z1) * cos_t - across)),
        "h": h,
    }
    return Formula.of(names, invariants), [(0.1, 0.9), (0.01, 0.99), *[(0, np.pi)] * 3]


def awkward_points(ranges, count, seed=0):
    """Points [axis, point] whose coordinates are anywhere, close to an edge, or on it."""
    random, shape = np.random.default_rng(seed), (len(ranges), count)
    near = 10.0 ** random.uniform(-12, -1, shape)
    shares = np.choose(random.integers(8, size=shape), [near, 1 - near, 0, 1, *[random.random(shape)] * 4])
    low, high = np.array(ranges, float).T[:, :, None]
    return np.clip(low + (high - low) * shares, low, high)
