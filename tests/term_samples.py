"""A massive bubble with terms of each kind, and their closed forms."""

from functools import cache

import mpmath as mp

BUBBLE = {
    "variables": ["s", "m2", "mu2"],
    "loop_momenta": ["k"],
    "external_momenta": ["p"],
    "kinematics": {"p^2": "s"},
    "propagators": ["m2 - k^2", "m2 - (k + p)^2"],
}
DIGITS, _SAMPLES, _RADIUS = 70, 12, mp.mpf(1) / 1024


@cache
def _bubble(e, s, m2, by_mass, by_s):
    """e^(εγ) Γ(ε) ∫ dx (m2 - x(1 - x)s)^-ε, and its derivatives."""
    n = by_mass + by_s
    weight = (-1) ** by_mass * mp.beta(by_s + 1, by_s + 1) * mp.exp(e * mp.euler) * mp.gamma(e + n)
    return weight * m2 ** (-e - n) * mp.hyp2f1(e + n, by_s + 1, by_s + mp.mpf(3) / 2, s / (4 * m2))


class At:
    """The integrals at one ε and one point, where s has +i0 and m2 has -i0."""

    def __init__(self, e, s, m2, mu2):
        self.point, tiny = (s, m2, mu2), mp.mpf(10) ** (5 - DIGITS)
        self.e, self.s, self.m2, self.mu2 = e, s + 1j * tiny, m2 - 1j * tiny, mp.mpf(mu2)
        self.tadpole = mp.exp(e * mp.euler) * mp.gamma(e - 1) * self.m2 ** (1 - e)

    def bubble(self, by_mass=0, by_s=0):
        return _bubble(self.e, self.s, self.m2, by_mass, by_s)

    def bar(self, function):
        """The conjugate of each order of a function."""
        return mp.conj(function(At(mp.conj(self.e), *self.point)))


def _renormalised(x):
    return x.mu2**x.e * x.bubble() - 1 / x.e


def _squared(x):
    return _renormalised(x) * x.bar(_renormalised)


TERMS = {
    "B": ("F[1,1]", lambda x: x.bubble()),
    "R": ("mu2^eps*B - 1/eps", _renormalised),
    "mass": ("m2^eps*B", lambda x: x.m2**x.e * x.bubble()),
    "phase": ("(-s)^(-2*eps)*B", lambda x: (-x.s) ** (-2 * x.e) * x.bubble()),
    "operator": (
        "(4*Pi*mu2/(-s))^eps*Exp[eps*EulerGamma]/Gamma[1 - eps]/eps^2",
        lambda x: (4 * mp.pi * x.mu2 / -x.s) ** x.e * mp.exp(x.e * mp.euler) / mp.gamma(1 - x.e) / x.e**2,
    ),
    "logs": (
        "Log[-s/mu2]*B + Log[mu2/m2]^2 + Log[m2 - s]*F[1,0] + I*Zeta[3]",
        lambda x: (
            mp.log(-x.s / x.mu2) * x.bubble()
            + mp.log(x.mu2 / x.m2) ** 2
            + mp.log(x.m2 - x.s) * x.tadpole
            + 1j * mp.zeta(3)
        ),
    ),
    "third": ("(-s)^(1/3 - eps)*B", lambda x: (-x.s) ** (mp.mpf(1) / 3 - x.e) * x.bubble()),
    "dilog": ("PolyLog[2, s/m2] + B", lambda x: mp.polylog(2, x.s / x.m2) + x.bubble()),
    "slope": ("D[B, m2]", lambda x: x.bubble(1)),
    "second": ("D[D[B, s], m2] + D[B, {s, 2}]", lambda x: x.bubble(1, 1) + x.bubble(0, 2)),
    "leibniz": (
        "D[mass*F[1,0], m2]",
        lambda x: x.m2**x.e * x.tadpole * (x.bubble(1) + x.bubble() / x.m2),
    ),
    "ratio": ("B/R", lambda x: x.bubble() / _renormalised(x)),
    "cube": ("R^3", lambda x: _renormalised(x) ** 3),
    "square": ("Abs[R]^2", _squared),
    "cross": (
        "2*Re[Conjugate[R]*B]",
        lambda x: x.bar(_renormalised) * x.bubble() + _renormalised(x) * x.bar(At.bubble),
    ),
    "cut": ("Im[B]", lambda x: (x.bubble() - x.bar(At.bubble)) / 2j),
}


def family(names=TERMS):
    """The family with these terms, and with those that they use."""
    return BUBBLE | {
        "integrals": {name: TERMS[name][0] for name in dict.fromkeys(["B", "R", "mass", *names])}
    }


def laurent(function, orders, s, m2, mu2):
    """Coefficients in ε by Cauchy's formula, to 30 digits."""
    with mp.workdps(DIGITS):
        point = [mp.mpmathify(x) for x in (s, m2, mu2)]
        nodes = [_RADIUS * mp.expjpi(mp.mpf(2 * k + 1) / _SAMPLES) for k in range(_SAMPLES)]
        values = [function(At(e, *point)) for e in nodes]
        return [
            mp.fsum(value * e**-k for value, e in zip(values, nodes, strict=True)) / _SAMPLES for k in orders
        ]


def assert_agrees(result, point, digits, terms=TERMS):
    """Each output lies within its error of its closed form, and has its digits."""
    with mp.workdps(DIGITS):
        for name in result:
            exact = laurent(terms[name][1], result.orders, *point)
            size = max(*map(abs, exact), mp.mpf(10) ** -5)
            miss = max(abs(a - b) for a, b in zip(result[name], exact, strict=True))
            assert miss <= result.error[name] + size * mp.mpf(10) ** -29, name
            assert result.error[name] <= size * 10.0**-digits, name
