"""A system in five variables with closed forms, and a card of it whose outputs have a ridge."""

import numpy as np

# g = P^ε and h = (b - c)·g, whose equation is singular on a diagonal of the grid. k = (-s - i0)^-ε·g.
SYSTEM = """\
variables: [s, b, c, d, e]
masters: [g, h, k]
definitions: {P: 3 + s + b c + d e}
equations:
  s: {g: eps g/P, h: eps h/P, k: eps k/P - eps k/s}
  b: {g: eps c g/P, h: eps c h/P + h/(b - c), k: eps c k/P}
  c: {g: eps b g/P, h: eps b h/P - h/(b - c), k: eps b k/P}
  d: {g: eps e g/P, h: eps e h/P, k: eps e k/P}
  e: {g: eps d g/P, h: eps d h/P, k: eps d k/P}
thresholds: [s + i0]
boundary: {at: {s: -1, b: 1, c: -1, d: 0, e: 0}, values: {g: 1, h: 2, k: 1}}
orders: 0..2
"""


def closed_forms(s, b, c, d, e):
    s, b, c, d, e = (x[..., None] for x in np.broadcast_arrays(s, b, c, d, e))

    def power(logarithm):
        return logarithm ** np.arange(3) / [1, 1, 2] + 0j

    logarithm = np.log(3 + s + b * c + d * e)
    g, k = power(logarithm), power(logarithm - np.log(np.abs(s)) + 1j * np.pi * (s > 0))
    return np.stack([k, g / (s + 1 + c), d * g, (b - 0.3 + (b - c) / 10) * g, 0 * g], axis=-2)


def places(ranges, count=4000):
    """Random places, of which many lie on faces, edges and corners."""
    shares = np.random.default_rng(1).uniform(-0.2, 1.2, (len(ranges), count)).clip(0, 1)
    return [low + (high - low) * share for (low, high), share in zip(ranges, shares, strict=True)]


def with_system(folder):
    (folder / "system.yaml").write_text(SYSTEM)
    return folder


# The angle between two directions, which is small along a ridge that crosses all three of their angles.
RIDGE = """\
system: system.yaml
axes: {r: {range: [0.3, 0.9]}, u: {range: [0, Pi]}, v: {range: [0, Pi]}, phi: {range: [0, Pi]}}
fixed: {b: 1, c: 1/2, e: 1}
map: {s: "r (Cos[u] Cos[v] + Sin[u] Sin[v] Cos[phi]) - 1", d: r}
outputs: {k: k/s, g: g}
tolerance: 1e-5
"""


def assert_ridge(grid):
    r, u, v, phi = place = places([(0.3, 0.9), *[(0, np.pi)] * 3], 20000)
    s = r * (np.cos(u) * np.cos(v) + np.sin(u) * np.sin(v) * np.cos(phi)) - 1
    k, pole = np.moveaxis(closed_forms(s, 1, 1 / 2, r, 1)[:, :2], 1, 0)
    exact = np.stack([k / s[:, None], pole * (s[:, None] + 3 / 2)], axis=1)
    errors = np.abs(grid(*place) - exact).max(axis=-1)
    assert (errors <= 1e-5 * np.abs(exact).max(axis=-1)).all()
    assert (2 * errors <= grid.error(*place)).all()
