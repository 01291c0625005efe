# Higgs + jet at one loop, in the physical region. The threshold is at z = 13/100.
version: 1
system: hj-1l

fixed:
  p4sq: 13/25  # the squared Higgs mass over the squared top mass

axes:
  l: {range: [0, 1]}
  z: {range: [5e-5, 1], gap: 1e-8}

map:
  s12: p4sq / z
  s13: p4sq * l * (z - 1) / z

tolerance: 1e-10
orders: [0, 1, 2, 3, 4]
outputs: [B1..B9, J1..J9]
