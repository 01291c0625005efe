version: 1
name: sunrise
description: The two-loop sunrise with three different masses.

variables: [s, m1sq, m2sq, m3sq]
loop_momenta: [k1, k2]
external_momenta: [p]
kinematics:
  p^2: s
propagators:
  - m1sq - k1^2
  - m2sq - k2^2
  - m3sq - (k1 + k2 - p)^2

integrals:
  S111: F[1,1,1]
  S122: F[1,2,2]

thresholds:
  - s - (Sqrt[m1sq] + Sqrt[m2sq] + Sqrt[m3sq])^2 + i0

# Where m3 = m1 + m2, the vacuum integrals at s = 0 reduce to tadpoles.
boundary:
  at: {s: 0, m1sq: 1, m2sq: 4, m3sq: 9}
  toward: {s: -1, m1sq: 1, m2sq: 4, m3sq: 9}
  lowest: -2
  conditions:
    - of: all
    - of: F[2,2,0]
      value: (Exp[eps EulerGamma] Gamma[eps])^2 (m1sq m2sq)^(-eps)
    - of: F[2,0,2]
      value: (Exp[eps EulerGamma] Gamma[eps])^2 (m1sq m3sq)^(-eps)
    - of: F[0,2,2]
      value: (Exp[eps EulerGamma] Gamma[eps])^2 (m2sq m3sq)^(-eps)
orders: -2..2
