# gg -> H at one and two loops with the full quark mass, over s12 = s/m^2. run.py imports the families.
#
# The bare amplitude is A1 + a A2 with a = alpha_s/(4 pi). Its finite remainder in the on-shell scheme is
#
#     R = A2 + 2 dZm dA1/dm^2 + 2 CA/eps^2 (-s)^-eps exp(eps EulerGamma)/Gamma(1 - eps) A1.
#
# The poles in beta0 of the coupling and of the infrared operator cancel each other, and are left out.
# born and V are A1 and R/4, the term in alpha_s/pi, over the value of A1 for a heavy quark.
version: 3

fixed: {CA: 3, CF: 4/3}

axes:
  s12: {range: [1e-6, 1e4], gap: 5e-13}

systems:
  one: one_loop.yaml
  F1: two_loops/F1.yaml
  F3: two_loops/F3.yaml
  F4: two_loops/F4.yaml

definitions:
  heavy: -4*s12/3
  # The source states no normalisation. Its double pole is 2 CA A1, and that of any such amplitude is -2 CA A1.
  A2: -(F1[amp_ggh2L] + F3[amp_ggh2L] + F4[amp_ggh2L])
  dZm: -CF*(3 - 2*eps)/(eps*(1 - 2*eps)) * Exp[eps*EulerGamma]*Gamma[1 + eps]
  infrared: 2*CA/eps^2 * (-s12)^-eps * Exp[eps*EulerGamma]/Gamma[1 - eps]

tolerance: 1e-11
orders: ..0  # with every pole that a term can have, so that run.py sees them cancel

outputs:
  born: one[amp_ggh1L] / heavy
  V: (A2 + 2*dZm*one[amp_ggh1L_dmt2] + infrared*one[amp_ggh1L]) / (4*heavy)
