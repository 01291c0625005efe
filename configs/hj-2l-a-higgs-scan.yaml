# Family A for three Higgs masses, as a third dimension of the dataset. Each has its threshold at z = p4sq/4.
version: 1
system: hj-2l-a

axes:
  l: {range: [0, 1]}
  z: {range: [5e-5, 1], gap: 1e-6}
  p4sq: {values: [0.48, 0.52, 0.56]}

map:
  s12: p4sq / z
  s13: p4sq * l * (z - 1) / z

tolerance: 1e-8
orders: [0, 1, 2, 3, 4]
