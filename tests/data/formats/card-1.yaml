version: 1
system: hj-1l
fixed: {p4sq: 13/25, Nc: 3}
axes:
  l: {values: [0, 1/2, 1]}
  z: {range: [0.1, 1], gap: 1e-6}
map:
  s12: p4sq / z
  s13: l * (p4sq - s12)
tolerance: 1e-8
orders: -1..2
outputs:
  - J1..J2
  - box: Nc * s12 * J9 / eps
refine: 2
