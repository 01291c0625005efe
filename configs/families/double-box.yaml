version: 1
name: double-box
description: The massless planar double box.

variables: [s, t]
loop_momenta: [k1, k2]
external_momenta: [p1, p2, p3]
kinematics:
  p1^2: 0
  p2^2: 0
  p3^2: 0
  (p1 + p2)^2: s
  (p2 + p3)^2: t
  (p1 + p2 + p3)^2: 0
propagators:
  - -k1^2
  - -(k1 + p1)^2
  - -(k1 + p1 + p2)^2
  - -(k2 + p1 + p2)^2
  - -(k2 + p1 + p2 + p3)^2
  - -k2^2
  - -(k1 - k2)^2
numerators:
  - -(k1 + p1 + p2 + p3)^2
  - -(k2 + p1)^2

integrals:
  box: F[1,1,1,1,1,1,1]

thresholds: [s + i0, t + i0]

definitions:
  measure: Exp[2 eps EulerGamma]
  sunrise: Gamma[1 - eps]^3 Gamma[2 eps - 1] / Gamma[3 - 3 eps]
  bubble: Gamma[1 - eps]^2 Gamma[eps] / Gamma[2 - 2 eps]

# A planar diagram has no cut in u = -s - t, and the simplest integrals are products of Gamma functions.
# That leaves one constant: the box itself at u = 0, from V. A. Smirnov, hep-ph/9905323.
boundary:
  at: {s: -1, t: 1}
  toward: {s: -1, t: 1/2}
  lowest: -4
  conditions:
    - of: all
    - of: F[1,0,0,1,0,0,1]
      value: measure sunrise
    - of: F[0,1,0,0,1,0,1]
      value: -measure sunrise Exp[2 Pi I eps]
    - of: F[1,0,1,1,0,1,0]
      value: measure bubble^2
    - of: F[0,1,0,1,0,1,1]
      value: measure bubble Gamma[1 - 2 eps]^2 Gamma[2 eps] / Gamma[2 - 3 eps]
    - of: box
      value:
        - -4
        - -5 Pi I
        - 9/2 Pi^2
        - 25/6 Pi^3 I + 53/3 Zeta[3]
        - 148/3 Pi Zeta[3] I - 22/9 Pi^4
orders: -4..0
