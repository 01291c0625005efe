# f = x^eps, g = (f - 1)/eps and h = ((r + 1)/(r - 1)/3)^eps with r^2 = 1 + y, in most forms of the format.
version: 1
name: sample
description: A file of version 1, which every later gridder must read.
variables: [x, y]
masters: [f, g, h]
definitions:
  d: 4 - 2 eps
  W[1]: (r + 1)/(r - 1)
roots:
  r: {square: 1 + y, side: +i}
equations:
  dlog:
    h: {h: 'Log[W[1]]'}
  x:
    f: (4 - d) f / (2 x)
    g: [1/x, 0, 0]
  y:
    eps^0: {}
change_of_basis: [[1, 0, 0], [0, 1, 0], [0, 0, 2]]
thresholds: [x + i0]
i0_direction: {x: 1, y: 1}
boundary:
  at: {x: 1, y: 3}
  digits: 30
  values:
    f: Gamma[1 + eps] / (eps Gamma[eps])
    h: {lowest: 0, coefficients: [1.0, 0, [0, 0]]}
  others: 0
outputs:
  u: eps g + r h
default_outputs: [f, g, h, u]
orders: 0..2
