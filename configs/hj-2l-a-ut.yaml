# Family A crossed: (s12, s13) = (u, t). l and z give the physical s, t and u as in hj-2l-a.yaml.
version: 1
system: hj-2l-a

fixed:
  p4sq: 13/25

axes:
  l: {range: [0, 1]}
  z: {range: [5e-5, 1]}

map:
  s12: p4sq * (1 - l) * (z - 1) / z
  s13: p4sq * l * (z - 1) / z

tolerance: 1e-10
orders: [0, 1, 2, 3, 4]
