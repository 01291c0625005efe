# Family A with a bottom-like quark in the loop. The whole square lies above the thresholds.
version: 1
system: hj-2l-a

fixed:
  p4sq: 625

axes:
  l: {range: [0, 1]}
  z: {range: [5e-5, 1]}

map:
  s12: p4sq / z
  s13: p4sq * l * (z - 1) / z

tolerance: 1e-10
orders: [0, 1, 2, 3, 4]
