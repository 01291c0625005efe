version: 1
name: hj-1l
description: >
  The one-loop family of Higgs + jet production, from the appendix of F. Moriello, arXiv:1907.13234.
  m^2 = 1, d = 4 - 2 eps, and the measure is exp(eps EulerGamma) d^dk / (i pi^(d/2)).
  The propagators are 1 - k^2, 1 - (k - p1)^2, 1 - (k + p2)^2 and 1 - (k - p1 - p3)^2.
  B1..B9 are canonical. J1..J9 are eps I2000, eps I0210, eps I2001, eps I0021, eps^2 I1101,
  eps^2 I1110, eps^2 I1011, eps^2 I0111 and eps^2 I1111.

variables: [s12, p4sq, s13]
masters: B1..B9

roots:
  r1: {square: -s12, side: +i}
  r2: {square: 4 - s12, side: -i}
  r3: {square: -p4sq, side: +i}
  r4: {square: 4 - p4sq, side: -i}
  r5: {square: -s13, side: +i}
  r6: {square: 4 - s13, side: -i}
  r7: {square: s12 s13 - 4 (s12 + s13 - p4sq), side: +i}

# The paper's numbering. Its l4 = Log[m^2] is zero here.
definitions:
  l1: Log[s12]
  l2: Log[s13]
  l3: Log[p4sq]
  l5: Log[4 - s12]
  l6: Log[4 - s13]
  l7: Log[4 - p4sq]
  l8: Log[s13 - p4sq]
  l9: Log[s12 - p4sq]
  l10: Log[s12 + s13 - p4sq]
  l11: Log[s12 s13 - 4 (s12 + s13 - p4sq)]
  l12: Log[r3 r4 - p4sq]
  l13: Log[r5 r6 - s13]
  l14: Log[r1 r2 - s12]
  l15: Log[r1 r5 r7 + s12 s13]
  l16: Log[2 (2 s12 + s13 - p4sq) + r1 r6 r7 - s12 s13]
  l17: Log[2 (s12 + 2 s13 - p4sq) + r2 r5 r7 - s12 s13]
  l18: Log[p4sq s12 s13 - 2 (p4sq (s13 - p4sq) + s12 (p4sq + s13)) + r1 r3 r4 r5 r7]

equations:
  dlog:
    B2: {B1: l1 - 2 l14, B2: -l5}
    B3: {B1: l2 - 2 l13, B3: -l6}
    B4: {B1: l3 - 2 l12, B4: -l7}
    B5: {B3: -l2 + 2 l13}
    B6: {B2: -l1 + 2 l14}
    B7: {B3: l2 - 2 l13, B4: -l3 + 2 l12}
    B8: {B2: l1 - 2 l14, B4: -l3 + 2 l12}
    B9:
      B2: 2 l9 - 2 l17
      B3: 2 l8 - 2 l16
      B4: -2 l8 - 2 l9 + 2 l18
      B5: -l1 - l2 - l10 + 2 l15
      B6: -l1 - l2 - l10 + 2 l15
      B7: l1 + l2 + l10 - 2 l15
      B8: l1 + l2 + l10 - 2 l15
      B9: l10 - l11

parities: {B2: r1 r2, B3: r5 r6, B4: r3 r4, B9: r1 r5 r7}

thresholds: [s12 - 4 + i0, p4sq - 4 + i0, s13 - 4 + i0]
i0_direction: {s12: 1, p4sq: 1, s13: 1}

boundary:
  at: {s12: 0, p4sq: 0, s13: 0}
  values:
    B1: Exp[eps EulerGamma] Gamma[1 + eps]
  others: 0

outputs:
  J1: B1
  J2: -B2 / (r1 r2)
  J3: -B3 / (r5 r6)
  J4: -B4 / (r3 r4)
  J5: B5 / s13
  J6: B6 / s12
  J7: B7 / (p4sq - s13)
  J8: B8 / (p4sq - s12)
  J9: -B9 / (r1 r5 r7)
default_outputs: [B1..B9, J1..J9]
orders: 0..4
