version: 1
name: bubble
variables: [s, m2]
loop_momenta: [k]
external_momenta: [p]
kinematics:
  p^2: s
propagators:
  - m2 - k^2
  - m2 - (k + p)^2
roots:
  r: {square: s*(s - 4*m2), side: +i}
basis:
  B1: eps*F[2,0]
  B2: eps*r*F[2,1]
integrals:
  bubble: F[1,1]
thresholds: [s - 4*m2 + i0]
orders: -1..2
