version: 1
name: hj-1l
description: The one-loop family of Higgs + jet production (F. Moriello, arXiv:1907.13234), with m^2 = 1.

variables: [s12, p4sq, s13]
loop_momenta: [k]
external_momenta: [p1, p2, p3]
kinematics:
  p1^2: 0
  p2^2: 0
  p3^2: 0
  (p1 + p2)^2: s12
  (p1 + p3)^2: s13
  (p1 + p2 + p3)^2: p4sq
propagators:
  - 1 - k^2
  - 1 - (k - p1)^2
  - 1 - (k + p2)^2
  - 1 - (k - p1 - p3)^2

thresholds: [s12 - 4 + i0, p4sq - 4 + i0, s13 - 4 + i0]
i0_direction: {s12: 1, p4sq: 1, s13: 1}

integrals:
  J1: eps*F[2,0,0,0]
  J2: eps*F[0,2,1,0]
  J3: eps*F[2,0,0,1]
  J4: eps*F[0,0,2,1]
  J5: eps^2*F[1,1,0,1]
  J6: eps^2*F[1,1,1,0]
  J7: eps^2*F[1,0,1,1]
  J8: eps^2*F[0,1,1,1]
  J9: eps^2*F[1,1,1,1]

roots:
  r1: {square: -s12, side: +i}
  r2: {square: 4 - s12, side: -i}
  r3: {square: -p4sq, side: +i}
  r4: {square: 4 - p4sq, side: -i}
  r5: {square: -s13, side: +i}
  r6: {square: 4 - s13, side: -i}
  r7: {square: s12*s13 - 4*(s12 + s13 - p4sq), side: +i}

basis:
  B1: J1
  B2: -r1*r2*J2
  B3: -r5*r6*J3
  B4: -r3*r4*J4
  B5: s13*J5
  B6: s12*J6
  B7: (p4sq - s13)*J7
  B8: (p4sq - s12)*J8
  B9: -r1*r5*r7*J9

default_outputs: [B1..B9, J1..J9]
orders: 0..4
