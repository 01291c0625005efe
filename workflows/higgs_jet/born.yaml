# The Born b of each channel of pp -> H j, from the one-loop diagrams, as R = b / (b for an infinite top mass).
#
# The limit has all of b's poles at pT = 0. So R is smooth, and the grid reaches every pT.
# born.c multiplies the limit back, and gets l > 1/2 by exchanging the beams.
system: one_loop.yaml

fixed:
  p4sq: 12/23

axes:
  l: {range: [0, 1/2]}
  # With mH = 125 GeV, this reaches 17.7 TeV. The gap is that at the top threshold.
  z: {range: [5e-5, 1], gap: 1e-13}

map:
  s: p4sq / z
  t: l * (p4sq - s)
  u: p4sq - s - t

tolerance: 1e-8
orders: [0]

outputs:
  R_gg: b_gg * 24*Pi * s*t*u / (p4sq^4 + s^4 + t^4 + u^4)
  R_qqbar: b_qqbar * 81*Pi * s / (4*(t^2 + u^2))
  R_qg: b_qg * 54*Pi * (-t) / (s^2 + u^2)
  R_gq: b_gq * 54*Pi * (-u) / (s^2 + t^2)
  mass_ratio: p4sq
