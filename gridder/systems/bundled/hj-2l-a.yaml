version: 1
name: hj-2l-a
description: >
  The planar two-loop family A of Higgs + jet production (F. Moriello, arXiv:1907.13234), with its two
  elliptic sectors. m^2 = 1, d = 4 - 2 eps, and each loop carries exp(eps EulerGamma) d^dk / (i pi^(d/2)).

variables: [s12, p4sq, s13]
masters: J1..J72
equations: {file: hj-2l-a.equations.json.gz}

thresholds: [s12 - 4 + i0, p4sq - 4 + i0, s13 - 4 + i0]
i0_direction: {s12: 1, p4sq: 1, s13: 1}

boundary:
  at: {s12: 0, p4sq: 0, s13: 0}
  toward: {s12: 2, p4sq: 13/25, s13: -1}
  conditions:
    - of: J1..J72
    - of: J1
      value: (Exp[eps EulerGamma] Gamma[1 + eps])^2
start: {file: hj-2l-a.start.json}
orders: 0..4
