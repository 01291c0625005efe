# Higgs + jet at one loop, interpolated in the Higgs mass too.
# The threshold z = p4sq/4 would run across the axes, so x takes the place of z. It is 1 at z = 1, 0 at z = 0
# and 13/100 on the threshold for every mass, and it equals z at p4sq = 13/25.
version: 1
system: hj-1l

axes:
  l: {range: [0, 1]}
  x: {range: [5e-5, 1], gap: 1e-8}
  p4sq: {range: [0.4, 0.7]}

map:
  s12: p4sq + (4 - p4sq) * 13/87 * (1 - x) / x
  s13: l * (p4sq - s12)

tolerance: 1e-8
outputs: [J1..J9]
