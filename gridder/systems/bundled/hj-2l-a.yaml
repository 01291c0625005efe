version: 1
name: hj-2l-a
description: The planar two-loop family A of Higgs + jet production (F. Moriello, arXiv:1907.13234), with m^2 =
  1. The masters B are canonical, but for the elliptic sectors B62..B65 and B69..B72. Made by gridder derive. F[a1,a2,...]
  is the integral of 1/(D1^a1 D2^a2 ...) with D1 = 1 - k1^2, D2 = 1 - (k1 + p1 + p3)^2, D3 = 1 - k2^2, D4 = 1 -
  (k2 + p1 + p3)^2, D5 = 1 - (k1 + p1)^2, D6 = -(k1 - k2)^2, D7 = 1 - (k2 - p2)^2, D8 = -(k2 + p1)^2, D9 = -(k1
  - p2)^2. Each loop carries exp(eps EulerGamma) d^dk / (i pi^(d/2)), with d = 4 - 2 eps.
variables: [s12, p4sq, s13]
masters: [B1, B2, B3, B4, B5, B6, B7, B8, B9, B10, B11, B12, B13, B14, B15, B16, B17, B18, B19, B20, B21, B22, B23,
  B24, B25, B26, B27, B28, B29, B30, B31, B32, B33, B34, B35, B36, B37, B38, B39, B40, B41, B42, B43, B44, B45,
  B46, B47, B48, B49, B50, B51, B52, B53, B54, B55, B56, B57, B58, B59, B60, B61, B62, B63, B64, B65, B66, B67,
  B68, B69, B70, B71, B72]
roots:
  r1: {square: -s12, side: +i}
  r2: {square: -s12 + 4, side: -i}
  r3: {square: -p4sq, side: +i}
  r4: {square: -p4sq + 4, side: -i}
  r5: {square: -s13, side: +i}
  r6: {square: -s13 + 4, side: -i}
  r7: {square: s12*s13 - 4*s12 + 4*p4sq - 4*s13, side: +i}
  r8: {square: -s12^2*s13 + 4*s12^2 - 4*s12*p4sq + 2*s12*s13 - s13, side: +i}
  r9: {square: s12^2*s13^2 - 4*s12^2*s13 + 2*s12*p4sq*s13 - 2*s12*s13^2 + p4sq^2 - 2*p4sq*s13 + s13^2, side: +i}
thresholds: [s12 - 4 + i0, p4sq - 4 + i0, s13 - 4 + i0]
i0_direction: {s12: 1, p4sq: 1, s13: 1}
boundary:
  at: {s12: 0, p4sq: 0, s13: 0}
  toward: {s12: 2, p4sq: 13/25, s13: -1}
  lowest: 0
  conditions:
  - {of: J1..J72}
  - {of: J1, value: '(Exp[eps*EulerGamma]*Gamma[1 + eps])^2'}
default_outputs: [J1, J2, J3, J4, J5, J6, J7, J8, J9, J10, J11, J12, J13, J14, J15, J16, J17, J18, J19, J20, J21,
  J22, J23, J24, J25, J26, J27, J28, J29, J30, J31, J32, J33, J34, J35, J36, J37, J38, J39, J40, J41, J42, J43,
  J44, J45, J46, J47, J48, J49, J50, J51, J52, J53, J54, J55, J56, J57, J58, J59, J60, J61, J62, J63, J64, J65,
  J66, J67, J68, J69, J70, J71, J72]
orders: 0..4
parities: {B3: r1 r2, B4: r3 r4, B5: r5 r6, B7: r3 r4, B9: r5 r6, B12: r3 r4, B17: r5 r6, B22: r3 r4, B25: r5 r6,
  B27: r3 r4 r5 r6, B30: r9, B31: r1 r5 r7, B33: r3 r4, B36: r1 r5 r7, B39: r5 r6, B43: r3 r4, B44: r1 r5 r7, B47: r5
    r8, B48: r1 r5 r7, B51: r3 r4, B52: r5 r6, B53: r3 r4, B55: r5 r6, B56: r5 r6, B57: r5 r6, B58: r1 r5 r7, B60: r1
    r5 r7, B64: r1 r3 r4 r5 r7, B66: r1 r5 r7, B70: r5 r6, B71: r5 r6, B72: r1 r6 r7}
definitions:
  W1: p4sq
  W2: s12
  W3: s13
  W4: p4sq - 4
  W5: p4sq - s13
  W6: s12 + s13
  W7: s12 - 4
  W8: s12 - p4sq
  W9: s13 - 4
  W10: p4sq*s13 - p4sq - s13^2
  W11: p4sq^2 - p4sq*s13 + s13
  W12: s12 - p4sq + s13
  W13: s12^2 - s12*p4sq + p4sq
  W14: s12*s13 - 4*s12 + 4*p4sq - 4*s13
  W15: s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2
  W16: (1/2*s12^2*s13^2 - s12^2*s13 - s12*s13^2 + 1/2*s12*s13*r9 + 1/2*p4sq^2 - 1/2*p4sq*r9 + 1/2*s13^2 - 1/2*s13*r9)/((s12^2
    - s12*p4sq + p4sq)*(s13))
  W17: (1/2*s12^2*s13^2 - s12^2*s13 + s12*p4sq*s13 - s12*s13^2 + 1/2*s12*s13*r9 + 1/2*p4sq^2 - p4sq*s13 + 1/2*p4sq*r9
    + 1/2*s13^2 - 1/2*s13*r9)/((s12)^2*(s13))
  W18: (1/2*s12^2*s13^2 - 2*s12^2*s13 + s12^2 + s12*p4sq*s13 - s12*p4sq - s12*s13^2 + 1/2*s12*s13*r9 + s12*s13 -
    s12*r9 + 1/2*p4sq^2 - p4sq*s13 + 1/2*p4sq*r9 + 1/2*s13^2 - 1/2*s13*r9)/((s12 - p4sq + s13)*(s12))
  W19: 1/2*s12^2 + 1/2*s12*r1*r2 - 2*s12 - r1*r2 + 1
  W20: 1/2*p4sq^2 + 1/2*p4sq*r3*r4 - 2*p4sq - r3*r4 + 1
  W21: (-1/2*p4sq^2 + p4sq*s13 - 1/2*p4sq*r3*r4 + p4sq - s13^2 + s13*r3*r4)/((p4sq*s13 - p4sq - s13^2))
  W22: (s12^2 - s12*p4sq + s12*r3*r4 + 1/2*p4sq^2 - 1/2*p4sq*r3*r4 - p4sq)/((s12^2 - s12*p4sq + p4sq))
  W23: (1/2*s12^2*p4sq^2 + 1/2*s12^2*p4sq*r3*r4 - 2*s12^2*p4sq - s12^2*r3*r4 + s12^2 - s12*p4sq*s13 - s12*s13*r3*r4
    + 2*s12*s13 + s13^2)/((s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2))
  W24: 1/2*s13^2 + 1/2*s13*r5*r6 - 2*s13 - r5*r6 + 1
  W25: (p4sq^2 - p4sq*s13 + p4sq*r5*r6 + 1/2*s13^2 - 1/2*s13*r5*r6 - s13)/((p4sq^2 - p4sq*s13 + s13))
  W26: (1/2*s12^2*s13 - s12^2 + s12*p4sq + 1/2*s12*r5*r8 + 1/2*s13 + 1/2*r5*r8)/((s12 - p4sq + s13)*(s12))
  W27: (s12^2*p4sq^2 - s12^2*p4sq*s13 + 1/2*s12^2*s13^2 - s12^2*s13 + 2*s12*p4sq*s13 + s12*p4sq*r5*r8 - s12*s13^2
    - 1/2*s12*s13*r5*r8 + 1/2*s13^2 + 1/2*s13*r5*r8)/((p4sq^2 - p4sq*s13 + s13)*(s12)^2)
  W28: (1/2*s12^2*s13^2 - 2*s12^2*s13 + s12^2 + 2*s12*p4sq*s13 - 2*s12*p4sq - s12*s13^2 + 1/2*s12*s13*r5*r8 + s12*s13
    - s12*r5*r8 + p4sq^2 - p4sq*s13 + p4sq*r5*r8 + 1/2*s13^2 - 1/2*s13*r5*r8)/((s12 - p4sq + s13)*(s12 - p4sq))
  W29: (1/2*s12^2*s13^2 - 4*s12^2*s13 + 8*s12^2 + 2*s12*p4sq*s13 - 8*s12*p4sq - s12*s13^2 + 1/2*s12*s13*r6*r8 +
    4*s12*s13 - 2*s12*r6*r8 + p4sq^2 - p4sq*s13 + p4sq*r6*r8 + 1/2*s13^2 - 1/2*s13*r6*r8 - s13)/((p4sq^2 - p4sq*s13
    + s13))
  W30: (1/2*s12^2*s13^2 - 2*s12^2*s13 + s12^2 + s12*p4sq*s13 - 2*s12*s13^2 + 1/2*s12*s13*r1*r5*r7 + 2*s12*s13 -
    s12*r1*r5*r7 + s13^2 - s13*r1*r5*r7)/((s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2))
  W31: (1/2*s12^2*s13^2 - 2*s12^2*s13 + s12^2 + 2*s12*p4sq*s13 - 2*s12*p4sq - 2*s12*s13^2 + 1/2*s12*s13*r1*r5*r7
    + 2*s12*s13 - s12*r1*r5*r7 + p4sq^2 - 2*p4sq*s13 + p4sq*r1*r5*r7 + s13^2 - s13*r1*r5*r7)/((s12 - p4sq + s13)^2)
  W32: (1/2*s12^2*s13^2 - 4*s12^2*s13 + 8*s12^2 + 2*s12*p4sq*s13 - 8*s12*p4sq - 2*s12*s13^2 + 1/2*s12*s13*r1*r6*r7
    + 8*s12*s13 - 2*s12*r1*r6*r7 + p4sq^2 - 2*p4sq*s13 + p4sq*r1*r6*r7 + s13^2 - s13*r1*r6*r7)/((p4sq - s13)^2)
  W33: (1/2*s12^3*s13^2 - 4*s12^3*s13 + 8*s12^3 + 4*s12^2*p4sq*s13 - 16*s12^2*p4sq - 3*s12^2*s13^2 + 12*s12^2*s13
    + 8*s12*p4sq^2 - 12*s12*p4sq*s13 + 9/2*s12*s13^2 + 1/2*s12*s13*r1*r7*r8 - s12*s13 - 2*s12*r1*r7*r8 + p4sq*s13
    + 2*p4sq*r1*r7*r8 - s13^2 - 3/2*s13*r1*r7*r8)/((s12 - p4sq + s13)*(s13))
  W34: (1/2*s12^2*s13^2 - 2*s12^2*s13 + s12^2 + 2*s12*p4sq*s13 - 2*s12*p4sq - 4*s12*s13^2 + 1/2*s12*s13*r2*r5*r7
    + 8*s12*s13 - s12*r2*r5*r7 + p4sq^2 - 8*p4sq*s13 + p4sq*r2*r5*r7 + 8*s13^2 - 2*s13*r2*r5*r7)/((s12 - p4sq)^2)
  W35: (1/2*s12^2*p4sq^2*s13^2 - 2*s12^2*p4sq^2*s13 + s12^2*p4sq^2 - 2*s12^2*p4sq*s13^2 + 6*s12^2*p4sq*s13 + s12^2*s13^2
    + s12*p4sq^3*s13 - s12*p4sq^3 - s12*p4sq^2*s13^2 - 2*s12*p4sq^2*s13 + 3*s12*p4sq*s13^2 + 1/2*s12*p4sq*s13*r3*r4*r9
    - s12*p4sq*r3*r4*r9 - s12*s13*r3*r4*r9 + 1/2*p4sq^4 - p4sq^3*s13 - p4sq^3 + 1/2*p4sq^2*s13^2 + 2*p4sq^2*s13
    + 1/2*p4sq^2*r3*r4*r9 - p4sq*s13^2 - 1/2*p4sq*s13*r3*r4*r9)/((p4sq - s13)^2*(s12^2 - s12*p4sq + p4sq))
  W36: (1/2*s12^2*s13^3 - 4*s12^2*s13^2 + 8*s12^2*s13 + s12*p4sq*s13^2 - 4*s12*p4sq*s13 - s12*s13^3 + 4*s12*s13^2
    + 1/2*s12*s13*r5*r6*r9 - 2*s12*r5*r6*r9 + 1/2*p4sq^2*s13 - p4sq^2 - p4sq*s13^2 + 2*p4sq*s13 + 1/2*p4sq*r5*r6*r9
    + 1/2*s13^3 - s13^2 - 1/2*s13*r5*r6*r9)/((p4sq - s13)^2)
  W37: (1/2*s12^2*p4sq^2 - 2*s12^2*p4sq + s12^2 - 2*s12*p4sq^2 + 1/2*s12*p4sq*r1*r2*r3*r4 + 6*s12*p4sq - s12*r1*r2*r3*r4
    + p4sq^2 - p4sq*r1*r2*r3*r4)/((s12 - p4sq)^2)
  W38: (1/2*s12^3*s13^3 - 4*s12^3*s13^2 + 8*s12^3*s13 + 3*s12^2*p4sq*s13^2 - 12*s12^2*p4sq*s13 - 3*s12^2*s13^3 +
    12*s12^2*s13^2 + 9/2*s12*p4sq^2*s13 - s12*p4sq^2 - 9*s12*p4sq*s13^2 + 2*s12*p4sq*s13 + 9/2*s12*s13^3 - s12*s13^2
    + 1/2*s12*s13*r1*r5*r7*r9 - 2*s12*r1*r5*r7*r9 + p4sq^3 - 3*p4sq^2*s13 + 3*p4sq*s13^2 + 3/2*p4sq*r1*r5*r7*r9
    - s13^3 - 3/2*s13*r1*r5*r7*r9)/((p4sq - s13)^2*(s12 - p4sq + s13))
  W39: (1/2*p4sq^2*s13^2 - 2*p4sq^2*s13 + p4sq^2 - 2*p4sq*s13^2 + 1/2*p4sq*s13*r3*r4*r5*r6 + 6*p4sq*s13 - p4sq*r3*r4*r5*r6
    + s13^2 - s13*r3*r4*r5*r6)/((p4sq - s13)^2)
  W40: (1/2*s12^2*p4sq^2*s13^2 - 2*s12^2*p4sq^2*s13 + s12^2*p4sq^2 - 2*s12^2*p4sq*s13^2 + 6*s12^2*p4sq*s13 + s12^2*s13^2
    + 2*s12*p4sq^3*s13 - 2*s12*p4sq^3 - 2*s12*p4sq^2*s13^2 - 4*s12*p4sq^2*s13 + 6*s12*p4sq*s13^2 + 1/2*s12*p4sq*s13*r1*r3*r4*r5*r7
    - s12*p4sq*r1*r3*r4*r5*r7 - s12*s13*r1*r3*r4*r5*r7 + p4sq^4 - 2*p4sq^3*s13 + p4sq^2*s13^2 + p4sq^2*r1*r3*r4*r5*r7
    - p4sq*s13*r1*r3*r4*r5*r7)/((p4sq - s13)^2*(s12 - p4sq)^2)
  W41: (s12^4 - s12^3*p4sq*s13 - 2*s12^3*p4sq + 2*s12^3*s13 + 1/2*s12^2*p4sq^2*s13^2 + s12^2*p4sq^2 - 2*s12^2*p4sq*s13^2
    + 4*s12^2*p4sq*s13 + s12^2*s13^2 + s12^2*r1*r3*r4*r5*r7 + s12*p4sq^3*s13 - 2*s12*p4sq^2*s13^2 - 6*s12*p4sq^2*s13
    + 6*s12*p4sq*s13^2 - 1/2*s12*p4sq*s13*r1*r3*r4*r5*r7 - s12*p4sq*r1*r3*r4*r5*r7 + s12*s13*r1*r3*r4*r5*r7 + p4sq^2*s13^2
    + p4sq*s13*r1*r3*r4*r5*r7)/((s12 - p4sq)^2*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2))
equations:
  dlog:
    B2: {B2: 'Log[W2]', B3: '-1/2*Log[W19]'}
    B3: {B1: 'Log[W19]', B2: '3*Log[W19]', B3: '-Log[W2] - 3*Log[W7]'}
    B4: {B1: '-1/2*Log[W20]', B4: '-Log[W4]'}
    B5: {B1: '-1/2*Log[W24]', B5: '-Log[W9]'}
    B6: {B6: 'Log[W1]', B7: '-1/2*Log[W20]'}
    B7: {B1: 'Log[W20]', B6: '3*Log[W20]', B7: '-Log[W1] - 3*Log[W4]'}
    B8: {B8: 'Log[W3]', B9: '-Log[W24]'}
    B9: {B1: '1/2*Log[W24]', B8: '3/2*Log[W24]', B9: '-Log[W3] - 3*Log[W9]'}
    B10: {B2: '-Log[W2] + Log[W13]', B10: '1/2*Log[W1] + 2*Log[W8] - 3/2*Log[W13]', B11: '-Log[W1] + Log[W13]',
      B12: '1/2*Log[W20] - Log[W22]'}
    B11: {B2: '-Log[W2] - 1/2*Log[W8] + Log[W13]', B4: '-1/4*Log[W20]', B10: '3*Log[W8] - 3/2*Log[W13]', B11: '-2*Log[W8]
        + Log[W13]', B12: '-Log[W22]'}
    B12: {B2: '-3/4*Log[W20] - 1/2*Log[W22]', B3: '1/4*Log[W37]', B4: '1/2*Log[W1] - Log[W8]', B10: '3/8*Log[W20]
        + 3/4*Log[W22]', B11: '-3/4*Log[W20] - 1/2*Log[W22]', B12: '1/2*Log[W1] - Log[W4] - 2*Log[W8] + 1/2*Log[W13]'}
    B13: {B2: 'Log[W2]'}
    B14: {B4: '1/2*Log[W20]', B5: '-1/2*Log[W24]'}
    B15: {B15: 'Log[W3]', B17: 'Log[W24]'}
    B16: {B5: '1/4*Log[W24]', B15: '1/2*Log[W3]', B16: '-Log[W3]'}
    B17: {B5: '1/2*Log[W3]', B15: '-1/4*Log[W24]', B16: '-1/2*Log[W24]', B17: '-Log[W3] - Log[W9]'}
    B18: {B2: 'Log[W2]', B6: '-Log[W1]'}
    B19: {B6: 'Log[W1]', B8: '-Log[W3]'}
    B20: {B8: '-1/4*Log[W1] + Log[W3] - 3/4*Log[W10]', B20: '1/4*Log[W1] + 2*Log[W5] - 5/4*Log[W10]', B21: '-Log[W1]
        + Log[W10]', B22: '-1/2*Log[W20] - Log[W21]'}
    B21: {B4: '1/4*Log[W20]', B8: '1/16*Log[W1] + 1/2*Log[W3] - 9/16*Log[W10]', B9: '1/4*Log[W24]', B20: '-1/16*Log[W1]
        + 2*Log[W5] - 15/16*Log[W10]', B21: '1/4*Log[W1] - 2*Log[W5] + 3/4*Log[W10]', B22: '1/8*Log[W20] - 3/4*Log[W21]'}
    B22: {B4: '1/2*Log[W1] - Log[W5]', B8: '-9/16*Log[W20] + 3/8*Log[W21]', B9: '1/2*Log[W39]', B20: '-3/16*Log[W20]
        + 5/8*Log[W21]', B21: '3/4*Log[W20] - 1/2*Log[W21]', B22: '1/2*Log[W1] - Log[W4] - 2*Log[W5] + 1/2*Log[W10]'}
    B23: {B6: '-Log[W1] + Log[W3]', B23: '-Log[W3] + 2*Log[W5]', B24: '-Log[W3] + Log[W11]', B25: '1/2*Log[W24]
        - Log[W25]'}
    B24: {B5: '-1/4*Log[W24]', B6: '3/2*Log[W1] - 3/2*Log[W3] + 3/2*Log[W5]', B7: '-1/2*Log[W20]', B23: '3/2*Log[W3]
        - 3*Log[W5]', B24: '3/2*Log[W3] - 2*Log[W5] - 1/2*Log[W11]', B25: '-3/4*Log[W24] + 1/2*Log[W25]'}
    B25: {B5: '1/2*Log[W3] - Log[W5]', B7: '1/4*Log[W39]', B23: '-3/4*Log[W24]', B24: '-3/4*Log[W24] - 1/2*Log[W25]',
      B25: '1/2*Log[W3] - 2*Log[W5] - Log[W9] + 1/2*Log[W11]'}
    B26: {B5: '1/2*Log[W24]'}
    B27: {B4: '-1/2*Log[W24]', B5: '-1/2*Log[W20]', B27: '-Log[W4] - Log[W9]'}
    B28: {B5: '-Log[W24]', B28: '-2*Log[W9]'}
    B29: {B2: '-1/2*Log[W2] + 1/2*Log[W12]', B10: '-1/2*Log[W1] + 1/2*Log[W2] + 1/2*Log[W3] - 1/2*Log[W12]', B11: 'Log[W1]
        - Log[W2] - Log[W3] + Log[W12]', B12: '1/2*Log[W20]', B14: '-1/2*Log[W2] - 1/2*Log[W3] + Log[W5] - 1/2*Log[W12]',
      B16: '-Log[W2] + Log[W12]', B17: '1/2*Log[W24]', B29: '-1/2*Log[W2] - 1/2*Log[W3] + Log[W5] - 1/2*Log[W12]',
      B30: '1/2*Log[W17] - 1/2*Log[W18]', B31: '1/4*Log[W31]'}
    B30: {B2: '-Log[W16] - Log[W17] + 1/2*Log[W18]', B10: '3/2*Log[W16] - 3/2*Log[W18]', B11: '-Log[W16] + Log[W18]',
      B12: '-Log[W35]', B13: 'Log[W17] - Log[W18]', B14: '1/2*Log[W17] - 1/2*Log[W18]', B15: '-Log[W18]', B16: 'Log[W18]',
      B17: '-Log[W36]', B29: '3/2*Log[W17] - 3/2*Log[W18]', B30: '1/2*Log[W2] + 1/2*Log[W3] - Log[W5] + 1/2*Log[W12]',
      B31: '-1/2*Log[W38]'}
    B31: {B2: 'Log[W31]', B3: '1/2*Log[W34]', B4: '-Log[W40]', B5: '-Log[W32]', B10: '-3/2*Log[W31]', B11: '2*Log[W31]',
      B12: '-2*Log[W40]', B13: '-1/2*Log[W31]', B14: '-Log[W31]', B15: '-1/2*Log[W31]', B16: '2*Log[W31]', B17: '2*Log[W32]',
      B29: '-3/2*Log[W31]', B30: 'Log[W38]', B31: '-Log[W2] - Log[W3] + 2*Log[W5] + 2*Log[W12] - 3*Log[W14]'}
    B32: {B10: '-1/2*Log[W1] + Log[W8]', B18: '1/2*Log[W1]', B33: '1/4*Log[W20]'}
    B33: {B2: '-1/2*Log[W20] - Log[W22]', B6: 'Log[W20]', B10: '-3/4*Log[W20] + 3/2*Log[W22]', B11: '1/2*Log[W20]
        - Log[W22]', B12: '-Log[W1] + Log[W13]', B18: '-1/2*Log[W20]', B33: '-Log[W4]'}
    B34: {B2: 'Log[W2] + 3*Log[W8] - 3*Log[W12]', B6: '3*Log[W1] - 3*Log[W5] - 3*Log[W8] + 3*Log[W12]', B8: '3*Log[W5]
        - 3*Log[W12]', B13: '-Log[W2] - Log[W3] + Log[W12]', B34: 'Log[W2] + Log[W3] - Log[W12]', B36: '3/2*Log[W31]'}
    B35: {B35: '-Log[W2] - Log[W3] + Log[W12]'}
    B36: {B2: '-2*Log[W31]', B3: '-1/2*Log[W34]', B6: '2*Log[W31]', B7: '-1/2*Log[W40]', B8: '-2*Log[W31]', B9: '-Log[W32]',
      B19: 'Log[W31]', B34: '-Log[W31]', B36: '-Log[W2] - Log[W3] + 4*Log[W12] - 3*Log[W14]'}
    B37: {B13: '4/3*Log[W2] + 4/3*Log[W3] - 4/3*Log[W12]', B18: '-2*Log[W3] + 2*Log[W8]', B19: '-2*Log[W3] - 2*Log[W5]
        + 2*Log[W12]', B34: '2/3*Log[W2] + 2/3*Log[W3] - 2/3*Log[W12]'}
    B38: {B13: '1/2*Log[W3]', B15: '1/2*Log[W3]', B18: '-1/2*Log[W3]', B19: '-1/2*Log[W3]', B39: '1/4*Log[W24]'}
    B39: {B8: '-Log[W24]', B13: '-1/2*Log[W24]', B15: '-Log[W24]', B16: 'Log[W24]', B18: '1/2*Log[W24]', B19: '1/2*Log[W24]',
      B39: '-Log[W9]'}
    B40: {B2: '-1/2*Log[W2] + 1/6*Log[W3] + 1/3*Log[W6] - 1/6*Log[W13]', B3: '1/12*Log[W19]', B8: '-1/8*Log[W1]
        + 1/12*Log[W2] - 5/12*Log[W3] + 1/3*Log[W6] - 1/8*Log[W10] + 1/12*Log[W12]', B9: '1/6*Log[W24]', B10: '-1/4*Log[W1]
        + 1/4*Log[W13]', B11: '1/2*Log[W1] - 1/3*Log[W2] + 1/3*Log[W3] - 1/3*Log[W12] - 1/6*Log[W13]', B12: '5/12*Log[W20]
        + 1/6*Log[W22] - 2/3*Log[W23]', B20: '1/8*Log[W1] - 1/12*Log[W2] + 1/12*Log[W3] - 5/24*Log[W10] + 1/12*Log[W12]',
      B21: '-1/2*Log[W1] - 1/3*Log[W2] + 1/3*Log[W3] + 1/6*Log[W10] + 1/3*Log[W12]', B22: '-1/4*Log[W20] - 1/6*Log[W21]
        + 2/3*Log[W23]', B40: 'Log[W2] + Log[W3] + 2*Log[W6] + Log[W12] - 2*Log[W15]', B41: '-1/6*Log[W2] - 1/6*Log[W3]
        + 1/3*Log[W6] - 1/6*Log[W12]', B44: '-2/3*Log[W30] + 1/6*Log[W31]'}
    B41: {B2: '-3*Log[W2] + 2*Log[W6] - 2*Log[W12] + Log[W13]', B8: '-3/4*Log[W1] - Log[W2] - 2*Log[W3] + 2*Log[W6]
        + 3/4*Log[W10] - Log[W12]', B10: '-3/2*Log[W1] + 3*Log[W2] - 3*Log[W3] + 3*Log[W12] - 3/2*Log[W13]', B11: '3*Log[W1]
        - 4*Log[W2] + 4*Log[W3] - 4*Log[W12] + Log[W13]', B12: '1/2*Log[W20] - Log[W22] - 2*Log[W23]', B20: '3/4*Log[W1]
        + 2*Log[W2] - 2*Log[W3] + 5/4*Log[W10] - 2*Log[W12]', B21: '-3*Log[W1] - 4*Log[W2] + 4*Log[W3] - Log[W10]
        + 4*Log[W12]', B22: '-3/2*Log[W20] + Log[W21] + 2*Log[W23]', B40: '12*Log[W6] - 6*Log[W15]', B41: '-Log[W2]
        - Log[W3] + 2*Log[W6] - Log[W12]', B44: '-2*Log[W30] + 2*Log[W31]'}
    B42: {B2: '-2*Log[W2] + Log[W3]', B8: '-1/2*Log[W1] + 1/2*Log[W2] - 3/2*Log[W3] + 1/2*Log[W12]', B11: '2*Log[W1]
        - 2*Log[W2] + 2*Log[W3] - 2*Log[W12]', B12: 'Log[W20] - 2*Log[W23]', B13: '-2*Log[W1] - 2*Log[W2] - 2*Log[W3]
        + 4*Log[W6]', B18: 'Log[W1] + 2*Log[W3] - 2*Log[W6]', B19: 'Log[W1] + 2*Log[W3] - 2*Log[W6]', B20: '-1/2*Log[W1]
        - 1/2*Log[W2] + 1/2*Log[W3] + 1/2*Log[W12]', B21: '-2*Log[W1] - 2*Log[W2] + 2*Log[W3] + 2*Log[W12]', B22: '-Log[W20]
        + 2*Log[W23]', B40: '6*Log[W2] + 6*Log[W3] + 6*Log[W12] - 6*Log[W15]', B41: '-Log[W2] - Log[W3] - Log[W12]
        + Log[W15]', B42: '2*Log[W6] - Log[W15]', B43: '1/2*Log[W20] - Log[W23]', B44: '-2*Log[W30] + Log[W31]'}
    B43: {B2: '-1/2*Log[W20] - Log[W22]', B8: '5/8*Log[W20] - 3/4*Log[W21]', B10: '-3/4*Log[W20] + 3/2*Log[W22]',
      B11: '1/2*Log[W20] - Log[W22]', B12: '-Log[W1] + Log[W13]', B18: '-1/2*Log[W20]', B19: '-1/2*Log[W20]', B20: '-5/8*Log[W20]
        - 5/4*Log[W21]', B21: '1/2*Log[W20] + Log[W21]', B22: 'Log[W1] - Log[W10]', B43: '-Log[W4]'}
    B44: {B2: '-1/2*Log[W31]', B3: '-1/4*Log[W34]', B4: '1/2*Log[W40]', B8: '-1/4*Log[W31]', B9: '-1/2*Log[W32]',
      B10: '3/4*Log[W31]', B11: '-Log[W31]', B12: '-Log[W41]', B20: '-1/2*Log[W31]', B21: 'Log[W31]', B22: 'Log[W40]
        + Log[W41]', B40: '3*Log[W30]', B41: '-1/4*Log[W31]', B44: '-Log[W2] - Log[W3] + 2*Log[W12] - 3*Log[W14]
        + Log[W15]'}
    B45: {B13: 'Log[W2]'}
    B46: {B2: '-4/3*Log[W2] + 1/2*Log[W8] - 1/2*Log[W12]', B5: '1/3*Log[W24]', B6: '1/3*Log[W1] + 4/3*Log[W2] +
        2/3*Log[W3] - Log[W5] - 1/2*Log[W8] - 1/6*Log[W12]', B13: '-1/3*Log[W2] + 1/3*Log[W3] - 1/3*Log[W12]', B18: '-1/3*Log[W2]
        + 1/3*Log[W3] - 1/3*Log[W12]', B23: '-Log[W2] - Log[W3] + 2*Log[W5] + Log[W12]', B24: '-4/3*Log[W2] - 2/3*Log[W3]
        + 4/3*Log[W5] + 1/3*Log[W11] + 2/3*Log[W12]', B25: 'Log[W24] - 1/3*Log[W25]', B26: '-1/3*Log[W2] + 1/3*Log[W3]
        - 1/3*Log[W12]', B46: '-1/2*Log[W2] + 1/2*Log[W3] - 1/2*Log[W12]', B47: '1/2*Log[W26]', B48: '-1/4*Log[W31]'}
    B47: {B2: '2*Log[W26] - 3/2*Log[W28]', B6: '-2*Log[W26] + 3/2*Log[W28]', B24: 'Log[W27]', B25: '-Log[W29]',
      B46: '3/2*Log[W26]', B47: '1/2*Log[W2] - 1/2*Log[W3] + 1/2*Log[W12]', B48: '1/2*Log[W33]'}
    B48: {B2: 'Log[W31]', B3: '1/2*Log[W34]', B5: '-Log[W32]', B7: '1/2*Log[W40]', B13: '1/2*Log[W31]', B18: '1/2*Log[W31]',
      B23: '-3/2*Log[W31]', B24: '-Log[W31]', B25: '-2*Log[W32]', B26: '1/2*Log[W31]', B46: '3/2*Log[W31]', B47: '-Log[W33]',
      B48: '-Log[W2] + Log[W3] + 2*Log[W12] - 3*Log[W14]'}
    B49: {B8: '-1/2*Log[W1] + 1/2*Log[W3]', B20: '1/2*Log[W3]', B24: '1/2*Log[W3] - 1/2*Log[W11]', B25: '-1/4*Log[W24]
        + 1/2*Log[W25]', B49: '-2*Log[W3] + 2*Log[W5]', B50: '-1/2*Log[W1] + 1/2*Log[W3]', B51: '1/4*Log[W20]',
      B52: '1/4*Log[W24]'}
    B50: {B7: '1/2*Log[W20]', B8: '-1/4*Log[W1] + Log[W3] - 3/4*Log[W10]', B9: 'Log[W24]', B20: '1/4*Log[W1] + 2*Log[W3]
        - 5/4*Log[W10]', B21: '-Log[W1] + Log[W10]', B22: '3/2*Log[W20] - Log[W21]', B24: '2*Log[W3] - 2*Log[W11]',
      B25: 'Log[W24] + 2*Log[W25]', B27: '-2*Log[W39]', B49: '-8*Log[W3] + 8*Log[W5]', B50: '2*Log[W3] - 2*Log[W5]',
      B51: 'Log[W20]'}
    B51: {B6: '3/2*Log[W20]', B8: '3/8*Log[W20] + 3/4*Log[W21]', B20: '-11/8*Log[W20] + 5/4*Log[W21]', B21: '3/2*Log[W20]
        - Log[W21]', B22: '-Log[W1] + Log[W10]', B23: '-3*Log[W20]', B24: '-2*Log[W20]', B27: '-Log[W24]', B49: '-2*Log[W20]',
      B50: '1/2*Log[W20]', B51: '-Log[W4]', B52: '-Log[W39]'}
    B52: {B6: '-3/2*Log[W24]', B21: '-2*Log[W24]', B24: '3/2*Log[W24] + Log[W25]', B25: 'Log[W3] - Log[W11]', B27: 'Log[W20]',
      B50: '-1/2*Log[W24]', B51: '-Log[W39]', B52: '-Log[W9]'}
    B53: {B26: '-1/2*Log[W20]', B27: '1/2*Log[W24]', B53: '-Log[W4]'}
    B54: {B19: '1/2*Log[W3]', B23: '-1/2*Log[W3] + Log[W5]', B55: '1/4*Log[W24]'}
    B55: {B6: '-Log[W24]', B8: 'Log[W24]', B19: '-1/2*Log[W24]', B24: '1/2*Log[W24] - Log[W25]', B25: '-Log[W3]
        + Log[W11]', B55: '-Log[W9]'}
    B56: {B14: '-1/2*Log[W24]', B27: '1/2*Log[W20]', B28: '-1/2*Log[W24]', B56: '-Log[W9]'}
    B57: {B26: '-1/2*Log[W24]', B28: '1/2*Log[W24]', B57: '-Log[W9]'}
    B58: {B10: '-1/4*Log[W31]', B15: '-1/2*Log[W31]', B19: '-Log[W31]', B29: '-1/4*Log[W31]', B30: '-1/2*Log[W38]',
      B32: 'Log[W31]', B33: '1/2*Log[W40]', B34: '1/3*Log[W31]', B35: '-1/4*Log[W31]', B38: 'Log[W31]', B39: '-1/2*Log[W32]',
      B58: 'Log[W12] - Log[W14]', B59: '1/2*Log[W31]'}
    B59: {B2: '5/6*Log[W2]', B10: 'Log[W1] - 1/2*Log[W2] - 1/2*Log[W3] - Log[W8] + 1/2*Log[W12]', B13: '1/6*Log[W2]
        + 1/6*Log[W3] - 1/6*Log[W12]', B15: '-1/2*Log[W2] + 1/2*Log[W12]', B17: '1/2*Log[W24]', B18: '-Log[W1] +
        Log[W8]', B19: '-Log[W5] + Log[W12]', B29: '1/2*Log[W2] + 1/2*Log[W3] - Log[W5] + 1/2*Log[W12]', B30: '1/2*Log[W17]
        - 1/2*Log[W18]', B34: '1/3*Log[W2] + 1/3*Log[W3] - 1/3*Log[W12]'}
    B60: {B2: '1/4*Log[W31]', B8: '1/4*Log[W31]', B20: '1/4*Log[W31]', B29: '1/4*Log[W31]', B30: '1/2*Log[W38]',
      B38: '-Log[W31]', B39: '1/2*Log[W32]', B40: '3/2*Log[W31]', B41: '-1/2*Log[W30]', B42: '1/2*Log[W30] - 1/4*Log[W31]',
      B43: '-1/2*Log[W40] - 1/2*Log[W41]', B60: 'Log[W12] - Log[W14]', B61: '-1/8*Log[W31]'}
    B61: {B8: '2*Log[W3]', B10: '2*Log[W1] - 2*Log[W2] - 2*Log[W3] + 2*Log[W12]', B13: '-4*Log[W1] + 2*Log[W2] +
        2*Log[W3] + 2*Log[W12]', B15: '-2*Log[W2] - 4*Log[W3] + 2*Log[W12]', B17: '-2*Log[W24]', B18: '2*Log[W1]',
      B19: '2*Log[W1]', B20: '-2*Log[W1] + 4*Log[W5]', B29: '2*Log[W2] + 2*Log[W3] - 4*Log[W5] + 2*Log[W12]', B30: '2*Log[W17]
        - 2*Log[W18]', B43: 'Log[W20]'}
    B64: {B12: '-2*Log[W30]', B22: '2*Log[W30]', B27: '2*Log[W32]', B33: '-1/2*Log[W31]', B40: '6*Log[W41]', B43: '-1/2*Log[W31]',
      B44: '2*Log[W20] - 2*Log[W23]', B48: 'Log[W20]', B49: '-2*Log[W40]', B50: 'Log[W40]', B51: '1/2*Log[W31]',
      B53: '-Log[W31]'}
    B65: {B2: '3*Log[W2] - Log[W3] - 2*Log[W6] - 3/4*Log[W8] + 3/4*Log[W12]', B6: '1/2*Log[W1] + 1/2*Log[W2] - 1/2*Log[W3]
        + 3/4*Log[W8] - 1/4*Log[W12]', B8: 'Log[W1] + 2*Log[W3] - 2*Log[W6]', B11: '-2*Log[W1] + 2*Log[W2] - 2*Log[W3]
        + 2*Log[W12]', B12: '-2*Log[W20] + 3*Log[W23]', B13: 'Log[W1] - Log[W2] + Log[W3] - Log[W12]', B19: '-1/2*Log[W1]
        + 1/2*Log[W2] - 1/2*Log[W3] + 1/2*Log[W12]', B21: '2*Log[W1] + 2*Log[W2] - 2*Log[W3] - 2*Log[W12]', B22: '2*Log[W20]
        - 3*Log[W23]', B24: '-Log[W2] + Log[W3] - 1/2*Log[W11]', B25: 'Log[W24] + 1/2*Log[W25]', B27: '-Log[W39]',
      B33: '1/4*Log[W20]', B40: '-6*Log[W3] - 12*Log[W6] - 6*Log[W8] + 9*Log[W15]', B41: 'Log[W2] + Log[W3] - 2*Log[W6]
        + Log[W12]', B43: '1/4*Log[W20]', B44: '3*Log[W30] - Log[W31]', B46: '-3/4*Log[W2] + 3/4*Log[W3] - 3/4*Log[W12]',
      B48: '-1/8*Log[W31]', B49: '2*Log[W2] - 2*Log[W3] + 2*Log[W5] - 2*Log[W8]', B50: '1/2*Log[W1] - 1/2*Log[W2]
        + 1/2*Log[W3] - Log[W5] + Log[W8] - 1/2*Log[W12]', B51: '1/4*Log[W20]', B53: '1/2*Log[W20]', B65: '-1/4*Log[W1]
        + 3/4*Log[W2] - 3/4*Log[W3] - Log[W8] + 3/4*Log[W12]'}
    B66: {B19: '-Log[W31]', B23: '1/4*Log[W31]', B34: '1/3*Log[W31]', B35: '1/4*Log[W31]', B37: '1/4*Log[W31]',
      B45: '1/2*Log[W31]', B47: '1/2*Log[W33]', B54: '-1/2*Log[W31]', B55: '1/2*Log[W32]', B66: 'Log[W12] - Log[W14]',
      B67: '-1/2*Log[W31]'}
    B67: {B2: '-1/3*Log[W2] - 1/4*Log[W8] + 1/4*Log[W12]', B6: '-1/2*Log[W1] - Log[W2] + 1/2*Log[W3] + 1/4*Log[W8]
        - 1/4*Log[W12]', B13: 'Log[W2]', B18: '-Log[W3] + Log[W8]', B19: '-1/2*Log[W3]', B24: 'Log[W2] - 1/2*Log[W3]',
      B25: '-1/4*Log[W24]', B46: '3/4*Log[W2] - 3/4*Log[W3] + 3/4*Log[W12]', B47: '1/4*Log[W26]', B48: '1/8*Log[W31]',
      B55: '1/4*Log[W24]'}
    B68: {B53: '1/2*Log[W20]', B56: '1/2*Log[W24]', B57: '-1/2*Log[W24]'}
    B69: {B2: '-11/3*Log[W2] + Log[W3] + 2*Log[W6] + 2*Log[W8] - Log[W12]', B5: '-Log[W24]', B6: '1/2*Log[W1] +
        Log[W2] - Log[W5] - 2*Log[W8] + Log[W12]', B8: '-3/2*Log[W1] - Log[W2] - 1/2*Log[W3] + 2*Log[W5] + 2*Log[W6]
        - Log[W12]', B9: '-3/2*Log[W24]', B10: '-Log[W1] + 2*Log[W8]', B11: '2*Log[W1] - 2*Log[W2] + 2*Log[W3] -
        2*Log[W12]', B12: '3*Log[W20] - 4*Log[W23]', B13: '-2*Log[W1] - 7/3*Log[W2] + 13/3*Log[W12]', B18: '2*Log[W1]
        + Log[W5] - 2*Log[W8] - Log[W12]', B19: 'Log[W1] - 1/2*Log[W2] + Log[W5] - 3/2*Log[W12]', B20: '-1/2*Log[W1]
        - 1/2*Log[W2] + 1/2*Log[W3] + Log[W5] + 1/2*Log[W12]', B21: '-2*Log[W1] - 2*Log[W2] + 2*Log[W3] + 2*Log[W12]',
      B22: '-3*Log[W20] + 4*Log[W23]', B25: '-2*Log[W24]', B27: '2*Log[W39]', B28: '-Log[W2] + 2*Log[W5] - 2*Log[W9]
        - Log[W12]', B29: '-Log[W2] + Log[W12]', B30: '-Log[W18]', B32: '2*Log[W5] - 2*Log[W12]', B34: '-2/3*Log[W2]
        + 2/3*Log[W5]', B38: '4*Log[W5] - 4*Log[W12]', B39: '1/2*Log[W24]', B40: '6*Log[W3] + 12*Log[W6] + 12*Log[W8]
        - 12*Log[W15]', B41: '-Log[W2] - Log[W3] + 2*Log[W6] - Log[W12]', B44: '-4*Log[W30] + Log[W31]', B47: '-Log[W28]',
      B49: '-4*Log[W2] + 2*Log[W5] + 4*Log[W8] - 2*Log[W12]', B50: '-Log[W1] + Log[W2] + Log[W5] - 2*Log[W8] + Log[W12]',
      B52: '3/4*Log[W24]', B53: '-1/2*Log[W20]', B55: '-1/4*Log[W24]', B59: '2*Log[W2] - 2*Log[W5]', B61: '1/2*Log[W5]
        - 1/2*Log[W12]', B64: '-1/2*Log[W40]', B65: '-2*Log[W5] + 2*Log[W8]', B67: '-2*Log[W5] + 2*Log[W12]', B68: 'Log[W2]
        - Log[W12]', B69: 'Log[W2] - 2*Log[W5] + Log[W12]', B70: '-1/2*Log[W24]', B71: '1/2*Log[W24]', B72: '-Log[W32]'}
    B70: {B6: '-3/4*Log[W24]', B13: '13/6*Log[W24]', B15: '1/2*Log[W24]', B16: 'Log[W24]', B20: '1/4*Log[W24]',
      B24: 'Log[W24]', B29: '1/2*Log[W24]', B30: 'Log[W36]', B33: '-1/2*Log[W39]', B34: '-1/6*Log[W24]', B35: '1/4*Log[W24]',
      B39: '-Log[W2] + 2*Log[W5] - Log[W12]', B41: '-1/2*Log[W24]', B43: '-1/2*Log[W39]', B46: '3/2*Log[W24]', B50: '1/4*Log[W24]',
      B53: '-Log[W39]', B57: 'Log[W2] - 2*Log[W5] + Log[W12]', B59: '-Log[W24]', B65: '-Log[W24]', B68: '-1/2*Log[W24]',
      B69: '-1/2*Log[W24]', B70: '-Log[W9]', B71: '-Log[W2] + Log[W12]', B72: '-1/2*Log[W31]'}
    B71: {B6: '-Log[W24]', B13: '-2/3*Log[W24]', B14: '1/2*Log[W24]', B19: '-1/4*Log[W24]', B20: '3/4*Log[W24]',
      B21: '-Log[W24]', B23: '3/2*Log[W24]', B24: 'Log[W24]', B29: 'Log[W24]', B34: '1/6*Log[W24]', B35: '1/4*Log[W24]',
      B52: 'Log[W1] - 1/2*Log[W2] - Log[W5] + Log[W9] + 1/2*Log[W12]', B55: '-1/2*Log[W2] + Log[W5] - 1/2*Log[W12]',
      B56: 'Log[W2] - 2*Log[W5] + Log[W12]', B59: 'Log[W24]', B68: '1/2*Log[W24]', B69: '1/2*Log[W24]', B70: '-Log[W2]
        + Log[W12]', B71: '-Log[W9]', B72: '1/2*Log[W31]'}
    B72: {B8: '-1/2*Log[W32]', B18: '-1/2*Log[W32]', B31: '1/2*Log[W24]', B32: '-Log[W32]', B34: '-1/3*Log[W32]',
      B36: '1/2*Log[W24]', B38: '-2*Log[W32]', B39: '1/2*Log[W31]', B44: 'Log[W24]', B48: '1/2*Log[W24]', B49: '-Log[W32]',
      B52: '-1/4*Log[W31]', B55: '-1/4*Log[W31]', B56: '1/2*Log[W31]', B57: '-1/2*Log[W31]', B59: 'Log[W32]', B61: '-1/4*Log[W32]',
      B64: '1/2*Log[W39]', B65: 'Log[W32]', B67: 'Log[W32]', B69: 'Log[W32]', B70: '1/2*Log[W31]', B71: '-1/2*Log[W31]',
      B72: '-Log[W2] + 2*Log[W5] - Log[W9] + 2*Log[W12] - 3*Log[W14]'}
  s12:
    B62: {B47: (1/2*s12*p4sq*eps*r5*r8 - 1/2*s12*eps*r5*r8 - 1/4*p4sq^2*eps*r5*r8 + 1/4*p4sq*s13*eps*r5*r8 + 1/4*p4sq*eps*r5*r8
        - 1/4*s13*eps*r5*r8)/((s12 - p4sq + s13)*(s12 - p4sq)*(s12)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13
        + s13)), B52: (1/2*p4sq*eps*r5*r6 - 1/2*s13*eps*r5*r6)/((s12 - p4sq + s13)*(s12 - p4sq)*(s12)*(s13 - 4)),
      B62: (1/2*s12^2*eps - 1/2*s12^2 + 1/4*s12*p4sq*eps + 3/4*s12*p4sq + 1/4*s12*s13*eps - 1/4*s12*s13 - 1/4*p4sq^2*eps
        - 1/4*p4sq^2 + 1/4*p4sq*s13*eps + 1/4*p4sq*s13)/((s12 - p4sq + s13)*(s12 - p4sq)*(s12)), B63: (1/2*s12^2*s13
        - 2*s12^2 - 1/4*s12*p4sq*s13 + s12*p4sq + 3/4*s12*s13^2 - 3*s12*s13 - 1/4*p4sq^2*s13 + 1/4*p4sq*s13^2 +
        p4sq*s13 - s13^2)/((s12 - p4sq + s13)*(s12 - p4sq)*(s12)), B64: (1/2*s12*eps*r1*r3*r4*r5*r7 - 1/4*p4sq*eps*r1*r3*r4*r5*r7
        + 1/4*s13*eps*r1*r3*r4*r5*r7)/((s12 - p4sq + s13)*(s12 - p4sq)*(s12)^2*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)),
      B65: (s12*eps - 1/2*p4sq*eps + 1/2*s13*eps)/((s12 - p4sq + s13)*(s12 - p4sq)*(s12))}
    B63: {B2: (-2*s12^4*s13^2*eps^2 + 16*s12^4*s13*eps^2 - 32*s12^4*eps^2 - 2*s12^3*p4sq*s13^2*eps^2 - 8*s12^3*p4sq*s13*eps^2
        + 64*s12^3*p4sq*eps^2 - 7/2*s12^3*s13^3*eps^2 + 36*s12^3*s13^2*eps^2 - 88*s12^3*s13*eps^2 + 5*s12^2*p4sq^2*s13^2*eps^2
        - 12*s12^2*p4sq^2*s13*eps^2 - 32*s12^2*p4sq^2*eps^2 - 7/2*s12^2*p4sq*s13^3*eps^2 - 29*s12^2*p4sq*s13^2*eps^2
        + 172*s12^2*p4sq*s13*eps^2 + 33/2*s12^2*s13^3*eps^2 - 72*s12^2*s13^2*eps^2 + 24*s12^2*s13*eps^2 - s12*p4sq^3*s13^2*eps^2
        + 8*s12*p4sq^3*s13*eps^2 + s12*p4sq^2*s13^3*eps^2 + 5*s12*p4sq^2*s13^2*eps^2 - 72*s12*p4sq^2*s13*eps^2 -
        21/2*s12*p4sq*s13^3*eps^2 + 70*s12*p4sq*s13^2*eps^2 - 16*s12*p4sq*s13*eps^2 - 18*s12*s13^3*eps^2 + 56*s12*s13^2*eps^2
        - 2*p4sq^3*s13^2*eps^2 + 2*p4sq^2*s13^3*eps^2 + 16*p4sq^2*s13^2*eps^2 - 16*p4sq*s13^3*eps^2 - 32*p4sq*s13^2*eps^2
        + 32*s13^3*eps^2)/((s12 - p4sq + s13)*(s12)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2)), B6: (-2*s12^4*s13^2*eps^2 + 16*s12^4*s13*eps^2 - 32*s12^4*eps^2 - s12^3*p4sq*s13^2*eps^2
        - 8*s12^3*p4sq*s13*eps^2 + 48*s12^3*p4sq*eps^2 - 3/2*s12^3*s13^3*eps^2 + 36*s12^3*s13^2*eps^2 - 120*s12^3*s13*eps^2
        + 2*s12^2*p4sq^2*s13^2*eps^2 - 28*s12^2*p4sq^2*s13*eps^2 - 16*s12^2*p4sq^2*eps^2 - 7/2*s12^2*p4sq*s13^3*eps^2
        + 15*s12^2*p4sq*s13^2*eps^2 + 140*s12^2*p4sq*s13*eps^2 + 43/2*s12^2*s13^3*eps^2 - 132*s12^2*s13^2*eps^2
        - 8*s12^2*s13*eps^2 + s12*p4sq^3*s13^2*eps^2 + 20*s12*p4sq^3*s13*eps^2 - s12*p4sq^2*s13^3*eps^2 - 47*s12*p4sq^2*s13^2*eps^2
        - 40*s12*p4sq^2*s13*eps^2 + 49/2*s12*p4sq*s13^3*eps^2 + 95*s12*p4sq*s13^2*eps^2 + 4*s12*p4sq*s13*eps^2 -
        43*s12*s13^3*eps^2 - 12*s12*s13^2*eps^2 + 2*p4sq^3*s13^2*eps^2 - 2*p4sq^2*s13^3*eps^2 - 9*p4sq^2*s13^2*eps^2
        + 9*p4sq*s13^3*eps^2 + 4*p4sq*s13^2*eps^2 - 4*s13^3*eps^2)/((s12 - p4sq + s13)*(s12)*(s12^2*s13 - 4*s12^2
        + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13
        - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B8: (4*s13*eps^2 - 16*eps^2)/((s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2)), B11: (-8*s12^2*s13*eps^2 + 32*s12^2*eps^2 + 4*s12*p4sq*s13*eps^2 - 16*s12*p4sq*eps^2
        - 12*s12*s13^2*eps^2 + 48*s12*s13*eps^2 + 4*p4sq^2*s13*eps^2 - 4*p4sq*s13^2*eps^2 - 16*p4sq*s13*eps^2 +
        16*s13^2*eps^2)/((s12 - p4sq + s13)*(s12)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13
        - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B12: (2*s12^3*s13^3*eps^2*r3*r4 -
        32*s12^3*s13^2*eps^2*r3*r4 + 96*s12^3*s13*eps^2*r3*r4 + 8*s12^2*p4sq*s13^3*eps^2*r3*r4 - 4*s12^2*p4sq*s13^2*eps^2*r3*r4
        - 112*s12^2*p4sq*s13*eps^2*r3*r4 - 44*s12^2*s13^3*eps^2*r3*r4 + 176*s12^2*s13^2*eps^2*r3*r4 - 2*s12*p4sq^2*s13^3*eps^2*r3*r4
        + 12*s12*p4sq^2*s13^2*eps^2*r3*r4 + 16*s12*p4sq*s13^3*eps^2*r3*r4 - 96*s12*p4sq*s13^2*eps^2*r3*r4 - 12*s12*s13^4*eps^2*r3*r4
        + 64*s12*s13^3*eps^2*r3*r4 - 4*p4sq^2*s13^3*eps^2*r3*r4 + 4*p4sq*s13^4*eps^2*r3*r4 + 16*p4sq*s13^3*eps^2*r3*r4
        - 16*s13^4*eps^2*r3*r4)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)*(s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2)), B13: (4*s12^2*s13*eps^2 - 16*s12^2*eps^2 - 2*s12*p4sq*s13*eps^2 + 8*s12*p4sq*eps^2
        + 6*s12*s13^2*eps^2 - 24*s12*s13*eps^2 - 2*p4sq^2*s13*eps^2 + 2*p4sq*s13^2*eps^2 + 8*p4sq*s13*eps^2 - 8*s13^2*eps^2)/((s12
        - p4sq + s13)*(s12)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B19: (-2*s12^2*s13*eps^2 + 8*s12^2*eps^2 + s12*p4sq*s13*eps^2
        - 4*s12*p4sq*eps^2 - 3*s12*s13^2*eps^2 + 12*s12*s13*eps^2 + p4sq^2*s13*eps^2 - p4sq*s13^2*eps^2 - 4*p4sq*s13*eps^2
        + 4*s13^2*eps^2)/((s12 - p4sq + s13)*(s12)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13
        - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B21: (-4*s12*p4sq*s13*eps^2 - 16*s12*p4sq*eps^2
        + 4*s12*s13^2*eps^2 + 16*s12*s13*eps^2 + 4*p4sq^2*s13*eps^2 - 4*p4sq*s13^2*eps^2 - 16*p4sq*s13*eps^2 + 16*s13^2*eps^2)/((s12
        - p4sq + s13)*(s12)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B22: (-2*s12^3*s13^3*eps^2*r3*r4 + 32*s12^3*s13^2*eps^2*r3*r4
        - 96*s12^3*s13*eps^2*r3*r4 - 8*s12^2*p4sq*s13^3*eps^2*r3*r4 + 4*s12^2*p4sq*s13^2*eps^2*r3*r4 + 112*s12^2*p4sq*s13*eps^2*r3*r4
        + 44*s12^2*s13^3*eps^2*r3*r4 - 176*s12^2*s13^2*eps^2*r3*r4 + 2*s12*p4sq^2*s13^3*eps^2*r3*r4 - 12*s12*p4sq^2*s13^2*eps^2*r3*r4
        - 16*s12*p4sq*s13^3*eps^2*r3*r4 + 96*s12*p4sq*s13^2*eps^2*r3*r4 + 12*s12*s13^4*eps^2*r3*r4 - 64*s12*s13^3*eps^2*r3*r4
        + 4*p4sq^2*s13^3*eps^2*r3*r4 - 4*p4sq*s13^4*eps^2*r3*r4 - 16*p4sq*s13^3*eps^2*r3*r4 + 16*s13^4*eps^2*r3*r4)/((s12)*(s12*s13
        - 4*s12 + 4*p4sq - 4*s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2
        - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)),
      B24: (2*s12^3*s13^2*eps^2 - 16*s12^3*s13*eps^2 + 32*s12^3*eps^2 + 6*s12^2*p4sq*s13^2*eps^2 - 16*s12^2*p4sq*s13*eps^2
        - 32*s12^2*p4sq*eps^2 - 16*s12^2*s13^2*eps^2 + 64*s12^2*s13*eps^2 + 24*s12*p4sq^2*s13*eps^2 - 18*s12*p4sq*s13^2*eps^2
        - 56*s12*p4sq*s13*eps^2 + 32*s12*s13^2*eps^2 + 2*p4sq^2*s13^2*eps^2 - 8*p4sq*s13^2*eps^2)/((s12)*(s12^2*s13
        - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13
        - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B25: (4*s12^2*s13*eps^2*r5*r6 - 16*s12^2*eps^2*r5*r6
        + 6*s12*p4sq*s13*eps^2*r5*r6 + 24*s12*p4sq*eps^2*r5*r6 - 14*s12*s13*eps^2*r5*r6 - 8*s12*eps^2*r5*r6 - 2*p4sq^2*s13*eps^2*r5*r6
        + 14*p4sq*s13*eps^2*r5*r6 - 8*s13*eps^2*r5*r6)/((s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2)), B27: (-12*s12*s13*eps^2*r3*r4*r5*r6 - 16*s12*eps^2*r3*r4*r5*r6 + 4*p4sq*s13*eps^2*r3*r4*r5*r6
        - 16*s13*eps^2*r3*r4*r5*r6)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2
        - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)),
      B33: (-4*s12^2*s13^2*eps^2*r3*r4 + 16*s12^2*s13*eps^2*r3*r4 + 5*s12*p4sq*s13^2*eps^2*r3*r4 - 20*s12*p4sq*s13*eps^2*r3*r4
        - 5*s12*s13^3*eps^2*r3*r4 + 20*s12*s13^2*eps^2*r3*r4 - p4sq^2*s13^2*eps^2*r3*r4 + 8*p4sq^2*s13*eps^2*r3*r4
        + p4sq*s13^3*eps^2*r3*r4 - 12*p4sq*s13^2*eps^2*r3*r4 + 4*s13^3*eps^2*r3*r4)/((s12 - p4sq + s13)*(s12)*(s12*s13
        - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B40: (-6*s12*p4sq*s13*eps^2 + 12*s12*p4sq*eps^2
        + 12*s12*s13*eps^2 - 12*p4sq*s13*eps^2 + 12*s13^2*eps^2)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2
        - s12*p4sq*s13 + 2*s12*s13 + s13^2)), B41: (-2*s12*p4sq*s13*eps^2 + 8*s12*p4sq*eps^2 - 2*s12*s13^2*eps^2
        + 8*s12*s13*eps^2 + 2*p4sq^2*s13*eps^2 - 2*p4sq*s13^2*eps^2 - 8*p4sq*s13*eps^2 + 8*s13^2*eps^2)/((s12 -
        p4sq + s13)*(s12)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B43: (-4*s12^2*s13^2*eps^2*r3*r4 + 16*s12^2*s13*eps^2*r3*r4
        + 5*s12*p4sq*s13^2*eps^2*r3*r4 - 20*s12*p4sq*s13*eps^2*r3*r4 - 5*s12*s13^3*eps^2*r3*r4 + 20*s12*s13^2*eps^2*r3*r4
        - p4sq^2*s13^2*eps^2*r3*r4 + 8*p4sq^2*s13*eps^2*r3*r4 + p4sq*s13^3*eps^2*r3*r4 - 12*p4sq*s13^2*eps^2*r3*r4
        + 4*s13^3*eps^2*r3*r4)/((s12 - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13
        + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2
        + 16*s13^2)), B44: (2*s12^3*p4sq*s13^2*eps^2*r1*r5*r7 - 24*s12^3*p4sq*s13*eps^2*r1*r5*r7 + 64*s12^3*p4sq*eps^2*r1*r5*r7
        - 8*s12^3*s13^2*eps^2*r1*r5*r7 + 32*s12^3*s13*eps^2*r1*r5*r7 + 2*s12^2*p4sq^2*s13^2*eps^2*r1*r5*r7 + 12*s12^2*p4sq^2*s13*eps^2*r1*r5*r7
        - 48*s12^2*p4sq^2*eps^2*r1*r5*r7 + 6*s12^2*p4sq*s13^3*eps^2*r1*r5*r7 - 44*s12^2*p4sq*s13^2*eps^2*r1*r5*r7
        + 16*s12^2*p4sq*s13*eps^2*r1*r5*r7 - 16*s12^2*s13^3*eps^2*r1*r5*r7 + 96*s12^2*s13^2*eps^2*r1*r5*r7 - 6*s12*p4sq^3*s13^2*eps^2*r1*r5*r7
        - 4*s12*p4sq^3*s13*eps^2*r1*r5*r7 + 4*s12*p4sq^2*s13^3*eps^2*r1*r5*r7 + 48*s12*p4sq^2*s13^2*eps^2*r1*r5*r7
        + 32*s12*p4sq^2*s13*eps^2*r1*r5*r7 - 20*s12*p4sq*s13^3*eps^2*r1*r5*r7 - 160*s12*p4sq*s13^2*eps^2*r1*r5*r7
        - 8*s12*s13^4*eps^2*r1*r5*r7 + 96*s12*s13^3*eps^2*r1*r5*r7 + 2*p4sq^4*s13^2*eps^2*r1*r5*r7 - 2*p4sq^3*s13^3*eps^2*r1*r5*r7
        - 20*p4sq^3*s13^2*eps^2*r1*r5*r7 + 20*p4sq^2*s13^3*eps^2*r1*r5*r7 + 80*p4sq^2*s13^2*eps^2*r1*r5*r7 - 112*p4sq*s13^3*eps^2*r1*r5*r7
        + 32*s13^4*eps^2*r1*r5*r7)/((s12 - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2 - s12*p4sq*s13
        + 2*s12*s13 + s13^2)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B46: (3*s12^4*s13^2*eps^2 - 24*s12^4*s13*eps^2
        + 48*s12^4*eps^2 + 9/2*s12^3*p4sq*s13^2*eps^2 - 72*s12^3*p4sq*eps^2 + 9/2*s12^3*s13^3*eps^2 - 48*s12^3*s13^2*eps^2
        + 120*s12^3*s13*eps^2 - 9*s12^2*p4sq^2*s13^2*eps^2 + 30*s12^2*p4sq^2*s13*eps^2 + 24*s12^2*p4sq^2*eps^2 +
        9*s12^2*p4sq*s13^3*eps^2 + 3/2*s12^2*p4sq*s13^2*eps^2 - 150*s12^2*p4sq*s13*eps^2 - 45/2*s12^2*s13^3*eps^2
        + 90*s12^2*s13^2*eps^2 + 3/2*s12*p4sq^3*s13^2*eps^2 - 18*s12*p4sq^3*s13*eps^2 - 3/2*s12*p4sq^2*s13^3*eps^2
        + 24*s12*p4sq^2*s13^2*eps^2 + 42*s12*p4sq^2*s13*eps^2 - 3*s12*p4sq*s13^3*eps^2 - 72*s12*p4sq*s13^2*eps^2
        + 18*s12*s13^3*eps^2 - 3/2*p4sq^3*s13^2*eps^2 + 3/2*p4sq^2*s13^3*eps^2 + 6*p4sq^2*s13^2*eps^2 - 6*p4sq*s13^3*eps^2)/((s12
        - p4sq + s13)*(s12)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2
        - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)),
      B47: (2*s12^6*s13^3*eps^2*r5*r8 - 24*s12^6*s13^2*eps^2*r5*r8 + 96*s12^6*s13*eps^2*r5*r8 - 128*s12^6*eps^2*r5*r8
        - 5/2*s12^5*p4sq*s13^3*eps^2*r5*r8 - 3/2*s12^5*p4sq*s13^3*eps*r5*r8 + 46*s12^5*p4sq*s13^2*eps^2*r5*r8 +
        10*s12^5*p4sq*s13^2*eps*r5*r8 - 248*s12^5*p4sq*s13*eps^2*r5*r8 - 8*s12^5*p4sq*s13*eps*r5*r8 + 416*s12^5*p4sq*eps^2*r5*r8
        - 32*s12^5*p4sq*eps*r5*r8 + 5/2*s12^5*s13^4*eps^2*r5*r8 - 41*s12^5*s13^3*eps^2*r5*r8 + 3/2*s12^5*s13^3*eps*r5*r8
        + 204*s12^5*s13^2*eps^2*r5*r8 - 10*s12^5*s13^2*eps*r5*r8 - 304*s12^5*s13*eps^2*r5*r8 + 8*s12^5*s13*eps*r5*r8
        - 64*s12^5*eps^2*r5*r8 + 32*s12^5*eps*r5*r8 + 11/4*s12^4*p4sq^2*s13^3*eps*r5*r8 - 22*s12^4*p4sq^2*s13^2*eps^2*r5*r8
        - 27*s12^4*p4sq^2*s13^2*eps*r5*r8 + 208*s12^4*p4sq^2*s13*eps^2*r5*r8 + 52*s12^4*p4sq^2*s13*eps*r5*r8 - 480*s12^4*p4sq^2*eps^2*r5*r8
        + 48*s12^4*p4sq^2*eps*r5*r8 - 5/4*s12^4*p4sq*s13^4*eps*r5*r8 + 39*s12^4*p4sq*s13^3*eps^2*r5*r8 + 17/4*s12^4*p4sq*s13^3*eps*r5*r8
        - 352*s12^4*p4sq*s13^2*eps^2*r5*r8 + 63*s12^4*p4sq*s13^2*eps*r5*r8 + 752*s12^4*p4sq*s13*eps^2*r5*r8 - 228*s12^4*p4sq*s13*eps*r5*r8
        + 128*s12^4*p4sq*eps^2*r5*r8 - 48*s12^4*p4sq*eps*r5*r8 - 16*s12^4*s13^4*eps^2*r5*r8 + 5/4*s12^4*s13^4*eps*r5*r8
        + 136*s12^4*s13^3*eps^2*r5*r8 - 7*s12^4*s13^3*eps*r5*r8 - 256*s12^4*s13^2*eps^2*r5*r8 - 36*s12^4*s13^2*eps*r5*r8
        - 128*s12^4*s13*eps^2*r5*r8 + 176*s12^4*s13*eps*r5*r8 + s12^3*p4sq^3*s13^3*eps^2*r5*r8 - 5/4*s12^3*p4sq^3*s13^3*eps*r5*r8
        - 6*s12^3*p4sq^3*s13^2*eps^2*r5*r8 + 24*s12^3*p4sq^3*s13^2*eps*r5*r8 - 56*s12^3*p4sq^3*s13*eps^2*r5*r8 -
        76*s12^3*p4sq^3*s13*eps*r5*r8 + 256*s12^3*p4sq^3*eps^2*r5*r8 - s12^3*p4sq^2*s13^4*eps^2*r5*r8 + 5/4*s12^3*p4sq^2*s13^4*eps*r5*r8
        + 13/2*s12^3*p4sq^2*s13^3*eps^2*r5*r8 - 73/4*s12^3*p4sq^2*s13^3*eps*r5*r8 + 138*s12^3*p4sq^2*s13^2*eps^2*r5*r8
        - 48*s12^3*p4sq^2*s13^2*eps*r5*r8 - 568*s12^3*p4sq^2*s13*eps^2*r5*r8 + 404*s12^3*p4sq^2*s13*eps*r5*r8 -
        96*s12^3*p4sq^2*eps^2*r5*r8 - 1/2*s12^3*p4sq*s13^4*eps^2*r5*r8 - 15/4*s12^3*p4sq*s13^4*eps*r5*r8 - 217/2*s12^3*p4sq*s13^3*eps^2*r5*r8
        + 103*s12^3*p4sq*s13^3*eps*r5*r8 + 396*s12^3*p4sq*s13^2*eps^2*r5*r8 - 268*s12^3*p4sq*s13^2*eps*r5*r8 + 184*s12^3*p4sq*s13*eps^2*r5*r8
        - 336*s12^3*p4sq*s13*eps*r5*r8 + 57/2*s12^3*s13^4*eps^2*r5*r8 + 5/2*s12^3*s13^4*eps*r5*r8 - 99*s12^3*s13^3*eps^2*r5*r8
        - 167/2*s12^3*s13^3*eps*r5*r8 - 64*s12^3*s13^2*eps^2*r5*r8 + 292*s12^3*s13^2*eps*r5*r8 + 16*s12^3*s13*eps^2*r5*r8
        + 8*s12^3*s13*eps*r5*r8 - 1/2*s12^2*p4sq^4*s13^3*eps^2*r5*r8 + 6*s12^2*p4sq^4*s13^2*eps^2*r5*r8 - 8*s12^2*p4sq^4*s13^2*eps*r5*r8
        - 8*s12^2*p4sq^4*s13*eps^2*r5*r8 + 44*s12^2*p4sq^4*s13*eps*r5*r8 - 64*s12^2*p4sq^4*eps^2*r5*r8 - 16*s12^2*p4sq^4*eps*r5*r8
        + 1/2*s12^2*p4sq^3*s13^4*eps^2*r5*r8 - 7/2*s12^2*p4sq^3*s13^3*eps^2*r5*r8 + 29/2*s12^2*p4sq^3*s13^3*eps*r5*r8
        - 6*s12^2*p4sq^3*s13^2*eps^2*r5*r8 - 20*s12^2*p4sq^3*s13^2*eps*r5*r8 + 152*s12^2*p4sq^3*s13*eps^2*r5*r8
        - 260*s12^2*p4sq^3*s13*eps*r5*r8 + 32*s12^2*p4sq^3*eps^2*r5*r8 + 16*s12^2*p4sq^3*eps*r5*r8 - 5/2*s12^2*p4sq^2*s13^4*eps^2*r5*r8
        - 13/2*s12^2*p4sq^2*s13^4*eps*r5*r8 + 3*s12^2*p4sq^2*s13^3*eps^2*r5*r8 - 279/4*s12^2*p4sq^2*s13^3*eps*r5*r8
        - 92*s12^2*p4sq^2*s13^2*eps^2*r5*r8 + 444*s12^2*p4sq^2*s13^2*eps*r5*r8 - 96*s12^2*p4sq^2*s13*eps^2*r5*r8
        + 236*s12^2*p4sq^2*s13*eps*r5*r8 + 11*s12^2*p4sq*s13^4*eps^2*r5*r8 + 185/4*s12^2*p4sq*s13^4*eps*r5*r8 +
        24*s12^2*p4sq*s13^3*eps^2*r5*r8 - 531/4*s12^2*p4sq*s13^3*eps*r5*r8 + 52*s12^2*p4sq*s13^2*eps^2*r5*r8 - 428*s12^2*p4sq*s13^2*eps*r5*r8
        - 16*s12^2*p4sq*s13*eps^2*r5*r8 - 20*s12^2*p4sq*s13*eps*r5*r8 - 19*s12^2*s13^4*eps^2*r5*r8 - 159/4*s12^2*s13^4*eps*r5*r8
        + 4*s12^2*s13^3*eps^2*r5*r8 + 188*s12^2*s13^3*eps*r5*r8 + 32*s12^2*s13^2*eps^2*r5*r8 + 12*s12^2*s13^2*eps*r5*r8
        - 2*s12*p4sq^5*s13^2*eps^2*r5*r8 - 12*s12*p4sq^5*s13*eps*r5*r8 + 3*s12*p4sq^4*s13^3*eps^2*r5*r8 + 18*s12*p4sq^4*s13^2*eps^2*r5*r8
        + 30*s12*p4sq^4*s13^2*eps*r5*r8 - 8*s12*p4sq^4*s13*eps^2*r5*r8 + 76*s12*p4sq^4*s13*eps*r5*r8 - s12*p4sq^3*s13^4*eps^2*r5*r8
        - 26*s12*p4sq^3*s13^3*eps^2*r5*r8 - 97/4*s12*p4sq^3*s13^3*eps*r5*r8 - 30*s12*p4sq^3*s13^2*eps^2*r5*r8 -
        194*s12*p4sq^3*s13^2*eps*r5*r8 + 16*s12*p4sq^3*s13*eps^2*r5*r8 - 76*s12*p4sq^3*s13*eps*r5*r8 + 8*s12*p4sq^2*s13^4*eps^2*r5*r8
        + 25/4*s12*p4sq^2*s13^4*eps*r5*r8 + 117/2*s12*p4sq^2*s13^3*eps^2*r5*r8 + 657/4*s12*p4sq^2*s13^3*eps*r5*r8
        - 20*s12*p4sq^2*s13^2*eps^2*r5*r8 + 176*s12*p4sq^2*s13^2*eps*r5*r8 + 8*s12*p4sq^2*s13*eps^2*r5*r8 + 12*s12*p4sq^2*s13*eps*r5*r8
        - 41/2*s12*p4sq*s13^4*eps^2*r5*r8 - 185/4*s12*p4sq*s13^4*eps*r5*r8 - 140*s12*p4sq*s13^3*eps*r5*r8 - 24*s12*p4sq*s13^2*eps^2*r5*r8
        - 12*s12*p4sq*s13^2*eps*r5*r8 + 4*s12*s13^4*eps^2*r5*r8 + 40*s12*s13^4*eps*r5*r8 + 16*s12*s13^3*eps^2*r5*r8
        - 1/2*p4sq^4*s13^3*eps^2*r5*r8 - p4sq^4*s13^2*eps*r5*r8 + 1/2*p4sq^3*s13^4*eps^2*r5*r8 + 9/2*p4sq^3*s13^3*eps^2*r5*r8
        + 2*p4sq^3*s13^3*eps*r5*r8 - 2*p4sq^3*s13^2*eps^2*r5*r8 + 5*p4sq^3*s13^2*eps*r5*r8 - 9/2*p4sq^2*s13^4*eps^2*r5*r8
        - p4sq^2*s13^4*eps*r5*r8 - 8*p4sq^2*s13^3*eps^2*r5*r8 - 10*p4sq^2*s13^3*eps*r5*r8 + 8*p4sq^2*s13^2*eps^2*r5*r8
        - 4*p4sq^2*s13^2*eps*r5*r8 + 10*p4sq*s13^4*eps^2*r5*r8 + 5*p4sq*s13^4*eps*r5*r8 - 8*p4sq*s13^3*eps^2*r5*r8
        + 8*p4sq*s13^3*eps*r5*r8 - 4*s13^4*eps*r5*r8)/((s12 - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13
        - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)^2*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13
        - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B48: (-2*s12^4*s13^2*eps^2*r1*r5*r7
        + 16*s12^4*s13*eps^2*r1*r5*r7 - 32*s12^4*eps^2*r1*r5*r7 - 1/2*s12^3*p4sq*s13^2*eps^2*r1*r5*r7 - 20*s12^3*p4sq*s13*eps^2*r1*r5*r7
        + 88*s12^3*p4sq*eps^2*r1*r5*r7 - 5/2*s12^3*s13^3*eps^2*r1*r5*r7 + 27*s12^3*s13^2*eps^2*r1*r5*r7 - 64*s12^3*s13*eps^2*r1*r5*r7
        - 16*s12^3*eps^2*r1*r5*r7 + 4*s12^2*p4sq^2*s13^2*eps^2*r1*r5*r7 + 4*s12^2*p4sq^2*s13*eps^2*r1*r5*r7 - 80*s12^2*p4sq^2*eps^2*r1*r5*r7
        - 3*s12^2*p4sq*s13^3*eps^2*r1*r5*r7 - 51/2*s12^2*p4sq*s13^2*eps^2*r1*r5*r7 + 144*s12^2*p4sq*s13*eps^2*r1*r5*r7
        + 24*s12^2*p4sq*eps^2*r1*r5*r7 + 21/2*s12^2*s13^3*eps^2*r1*r5*r7 - 32*s12^2*s13^2*eps^2*r1*r5*r7 - 40*s12^2*s13*eps^2*r1*r5*r7
        - 3/2*s12*p4sq^3*s13^2*eps^2*r1*r5*r7 + 6*s12*p4sq^3*s13*eps^2*r1*r5*r7 + 24*s12*p4sq^3*eps^2*r1*r5*r7 +
        3/2*s12*p4sq^2*s13^3*eps^2*r1*r5*r7 + 3*s12*p4sq^2*s13^2*eps^2*r1*r5*r7 - 90*s12*p4sq^2*s13*eps^2*r1*r5*r7
        - 8*s12*p4sq^2*eps^2*r1*r5*r7 - 9*s12*p4sq*s13^3*eps^2*r1*r5*r7 + 66*s12*p4sq*s13^2*eps^2*r1*r5*r7 + 40*s12*p4sq*s13*eps^2*r1*r5*r7
        - 32*s12*s13^2*eps^2*r1*r5*r7 - 2*p4sq^4*s13*eps^2*r1*r5*r7 + 7/2*p4sq^3*s13^2*eps^2*r1*r5*r7 + 14*p4sq^3*s13*eps^2*r1*r5*r7
        - 3/2*p4sq^2*s13^3*eps^2*r1*r5*r7 - 26*p4sq^2*s13^2*eps^2*r1*r5*r7 - 8*p4sq^2*s13*eps^2*r1*r5*r7 + 12*p4sq*s13^3*eps^2*r1*r5*r7
        + 16*p4sq*s13^2*eps^2*r1*r5*r7 - 8*s13^3*eps^2*r1*r5*r7)/((s12 - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq
        - 4*s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2
        + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B49: (-12*s12*p4sq*s13^2*eps^2
        + 32*s12*p4sq*s13*eps^2 + 64*s12*p4sq*eps^2 + 4*p4sq^2*s13^2*eps^2 - 16*p4sq^2*s13*eps^2 - 16*p4sq*s13^2*eps^2
        + 64*p4sq*s13*eps^2)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2
        + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B50: (5*s12^2*p4sq*s13^2*eps^2
        - 16*s12^2*p4sq*s13*eps^2 - 16*s12^2*p4sq*eps^2 + s12^2*s13^3*eps^2 - 16*s12^2*s13*eps^2 - 7*s12*p4sq^2*s13^2*eps^2
        + 16*s12*p4sq^2*s13*eps^2 + 16*s12*p4sq^2*eps^2 + 5*s12*p4sq*s13^3*eps^2 - 16*s12*p4sq*s13*eps^2 - 32*s12*s13^2*eps^2
        + 2*p4sq^3*s13^2*eps^2 - 4*p4sq^3*s13*eps^2 - 2*p4sq^2*s13^3*eps^2 - 8*p4sq^2*s13^2*eps^2 + 16*p4sq^2*s13*eps^2
        + 12*p4sq*s13^3*eps^2 - 16*s13^3*eps^2)/((s12 - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2)), B51: (-s12*p4sq*s13^2*eps^2*r3*r4 - 12*s12*p4sq*s13*eps^2*r3*r4 + s12*s13^3*eps^2*r3*r4
        + 12*s12*s13^2*eps^2*r3*r4 + p4sq^2*s13^2*eps^2*r3*r4 + 8*p4sq^2*s13*eps^2*r3*r4 - p4sq*s13^3*eps^2*r3*r4
        - 20*p4sq*s13^2*eps^2*r3*r4 + 12*s13^3*eps^2*r3*r4)/((s12 - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq
        - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13
        + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B52: (-2*s12^2*p4sq*s13^2*eps^2*r5*r6 - 1/2*s12^2*p4sq*s13^2*eps*r5*r6
        + 8*s12^2*p4sq*s13*eps^2*r5*r6 + 8*s12^2*p4sq*eps*r5*r6 + 2*s12^2*s13^3*eps^2*r5*r6 + 1/2*s12^2*s13^3*eps*r5*r6
        - 8*s12^2*s13^2*eps^2*r5*r6 - 8*s12^2*s13*eps*r5*r6 + 3*s12*p4sq^2*s13^2*eps^2*r5*r6 + 1/2*s12*p4sq^2*s13^2*eps*r5*r6
        - 16*s12*p4sq^2*s13*eps^2*r5*r6 - 4*s12*p4sq^2*s13*eps*r5*r6 - 16*s12*p4sq^2*eps^2*r5*r6 - 8*s12*p4sq^2*eps*r5*r6
        - 3*s12*p4sq*s13^3*eps^2*r5*r6 - 1/2*s12*p4sq*s13^3*eps*r5*r6 + 24*s12*p4sq*s13^2*eps^2*r5*r6 + 4*s12*p4sq*s13^2*eps*r5*r6
        + 16*s12*p4sq*s13*eps^2*r5*r6 + 24*s12*p4sq*s13*eps*r5*r6 - 8*s12*s13^3*eps^2*r5*r6 - 16*s12*s13^2*eps*r5*r6
        - p4sq^3*s13^2*eps^2*r5*r6 + 4*p4sq^3*s13*eps^2*r5*r6 + 2*p4sq^3*s13*eps*r5*r6 + p4sq^2*s13^3*eps^2*r5*r6
        - 4*p4sq^2*s13^2*eps*r5*r6 - 16*p4sq^2*s13*eps^2*r5*r6 - 8*p4sq^2*s13*eps*r5*r6 - 4*p4sq*s13^3*eps^2*r5*r6
        + 2*p4sq*s13^3*eps*r5*r6 + 16*p4sq*s13^2*eps^2*r5*r6 + 16*p4sq*s13^2*eps*r5*r6 - 8*s13^3*eps*r5*r6)/((s12
        - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2
        + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13 - 4)), B53: (-8*s12^2*s13^2*eps^2*r3*r4
        + 32*s12^2*s13*eps^2*r3*r4 + 10*s12*p4sq*s13^2*eps^2*r3*r4 - 40*s12*p4sq*s13*eps^2*r3*r4 - 10*s12*s13^3*eps^2*r3*r4
        + 40*s12*s13^2*eps^2*r3*r4 - 2*p4sq^2*s13^2*eps^2*r3*r4 + 16*p4sq^2*s13*eps^2*r3*r4 + 2*p4sq*s13^3*eps^2*r3*r4
        - 24*p4sq*s13^2*eps^2*r3*r4 + 8*s13^3*eps^2*r3*r4)/((s12 - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq -
        4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13
        + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B62: (-s12^4*s13^2*eps^2 - 3/2*s12^4*s13^2*eps - 1/2*s12^4*s13^2
        + 8*s12^4*s13*eps^2 + 12*s12^4*s13*eps + 4*s12^4*s13 - 16*s12^4*eps^2 - 24*s12^4*eps - 8*s12^4 + 3*s12^3*p4sq*s13^2*eps^2
        + 9/4*s12^3*p4sq*s13^2*eps + 3/4*s12^3*p4sq*s13^2 - 28*s12^3*p4sq*s13*eps^2 - 24*s12^3*p4sq*s13*eps - 8*s12^3*p4sq*s13
        + 64*s12^3*p4sq*eps^2 + 60*s12^3*p4sq*eps + 20*s12^3*p4sq - s12^3*s13^3*eps^2 - 9/4*s12^3*s13^3*eps - 3/4*s12^3*s13^3
        + 12*s12^3*s13^2*eps^2 + 24*s12^3*s13^2*eps + 8*s12^3*s13^2 - 32*s12^3*s13*eps^2 - 60*s12^3*s13*eps - 20*s12^3*s13
        - 17/2*s12^2*p4sq^2*s13^2*eps^2 - s12^2*p4sq^2*s13^2*eps + 56*s12^2*p4sq^2*s13*eps^2 + 12*s12^2*p4sq^2*s13*eps
        + 4*s12^2*p4sq^2*s13 - 88*s12^2*p4sq^2*eps^2 - 32*s12^2*p4sq^2*eps - 16*s12^2*p4sq^2 + 7/2*s12^2*p4sq*s13^3*eps^2
        + 5/2*s12^2*p4sq*s13^3*eps + 1/2*s12^2*p4sq*s13^3 - 20*s12^2*p4sq*s13^2*eps^2 - 36*s12^2*p4sq*s13^2*eps
        - 12*s12^2*p4sq*s13^2 + 24*s12^2*p4sq*s13*eps^2 + 104*s12^2*p4sq*s13*eps + 40*s12^2*p4sq*s13 + 4*s12^2*s13^3*eps^2
        + 12*s12^2*s13^3*eps + 4*s12^2*s13^3 - 16*s12^2*s13^2*eps^2 - 48*s12^2*s13^2*eps - 16*s12^2*s13^2 + 9*s12*p4sq^3*s13^2*eps^2
        + 3/4*s12*p4sq^3*s13^2*eps - 1/4*s12*p4sq^3*s13^2 - 42*s12*p4sq^3*s13*eps^2 + s12*p4sq^3*s13*eps + s12*p4sq^3*s13
        + 24*s12*p4sq^3*eps^2 - 4*s12*p4sq^3*eps + 4*s12*p4sq^3 - 9*s12*p4sq^2*s13^3*eps^2 - 3/4*s12*p4sq^2*s13^3*eps
        + 1/4*s12*p4sq^2*s13^3 + 32*s12*p4sq^2*s13^2*eps^2 + 6*s12*p4sq^2*s13^2*eps + 2*s12*p4sq^2*s13^2 + 16*s12*p4sq^2*s13*eps^2
        - 48*s12*p4sq^2*s13*eps - 24*s12*p4sq^2*s13 + 10*s12*p4sq*s13^3*eps^2 - 7*s12*p4sq*s13^3*eps - 3*s12*p4sq*s13^3
        - 40*s12*p4sq*s13^2*eps^2 + 64*s12*p4sq*s13^2*eps + 24*s12*p4sq*s13^2 - 12*s12*s13^3*eps - 4*s12*s13^3 -
        5/2*p4sq^4*s13^2*eps^2 - 1/2*p4sq^4*s13^2*eps + 10*p4sq^4*s13*eps^2 - 3*p4sq^4*s13*eps - p4sq^4*s13 + 5/2*p4sq^3*s13^3*eps^2
        + 1/2*p4sq^3*s13^3*eps + 10*p4sq^3*s13^2*eps + 2*p4sq^3*s13^2 - 40*p4sq^3*s13*eps^2 + 12*p4sq^3*s13*eps
        + 4*p4sq^3*s13 - 10*p4sq^2*s13^3*eps^2 - 7*p4sq^2*s13^3*eps - p4sq^2*s13^3 + 40*p4sq^2*s13^2*eps^2 - 32*p4sq^2*s13^2*eps
        - 8*p4sq^2*s13^2 + 20*p4sq*s13^3*eps + 4*p4sq*s13^3)/((s12 - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq
        - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13
        + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B63: (-s12^4*s13^3*eps - 3/2*s12^4*s13^3 + 12*s12^4*s13^2*eps
        + 18*s12^4*s13^2 - 48*s12^4*s13*eps - 72*s12^4*s13 + 64*s12^4*eps + 96*s12^4 + 4*s12^3*p4sq*s13^3*eps +
        11/4*s12^3*p4sq*s13^3 - 36*s12^3*p4sq*s13^2*eps - 35*s12^3*p4sq*s13^2 + 96*s12^3*p4sq*s13*eps + 148*s12^3*p4sq*s13
        - 64*s12^3*p4sq*eps - 208*s12^3*p4sq - 2*s12^3*s13^4*eps - 7/4*s12^3*s13^4 + 28*s12^3*s13^3*eps + 31*s12^3*s13^3
        - 128*s12^3*s13^2*eps - 164*s12^3*s13^2 + 192*s12^3*s13*eps + 272*s12^3*s13 - 11/2*s12^2*p4sq^2*s13^3*eps
        - s12^2*p4sq^2*s13^3 + 34*s12^2*p4sq^2*s13^2*eps + 21*s12^2*p4sq^2*s13^2 - 56*s12^2*p4sq^2*s13*eps - 96*s12^2*p4sq^2*s13
        + 32*s12^2*p4sq^2*eps + 112*s12^2*p4sq^2 + 9/2*s12^2*p4sq*s13^4*eps + 3/2*s12^2*p4sq*s13^4 - 38*s12^2*p4sq*s13^3*eps
        - 40*s12^2*p4sq*s13^3 + 120*s12^2*p4sq*s13^2*eps + 232*s12^2*p4sq*s13^2 - 160*s12^2*p4sq*s13*eps - 384*s12^2*p4sq*s13
        + 16*s12^2*s13^4*eps + 13*s12^2*s13^4 - 112*s12^2*s13^3*eps - 112*s12^2*s13^3 + 192*s12^2*s13^2*eps + 240*s12^2*s13^2
        + 3*s12*p4sq^3*s13^3*eps - 1/4*s12*p4sq^3*s13^3 - 12*s12*p4sq^3*s13^2*eps - 3*s12*p4sq^3*s13^2 + 16*s12*p4sq^3*s13*eps
        + 24*s12*p4sq^3*s13 - 3*s12*p4sq^2*s13^4*eps + 1/4*s12*p4sq^2*s13^4 + 11*s12*p4sq^2*s13^3 - 16*s12*p4sq^2*s13^2*eps
        - 96*s12*p4sq^2*s13^2 + 64*s12*p4sq^2*s13*eps + 96*s12*p4sq^2*s13 + 12*s12*p4sq*s13^4*eps - 8*s12*p4sq*s13^4
        + 32*s12*p4sq*s13^3*eps + 92*s12*p4sq*s13^3 - 128*s12*p4sq*s13^2*eps - 144*s12*p4sq*s13^2 - 32*s12*s13^4*eps
        - 20*s12*s13^4 + 64*s12*s13^3*eps + 48*s12*s13^3 - 1/2*p4sq^4*s13^3*eps + 2*p4sq^4*s13^2*eps - p4sq^4*s13^2
        + 1/2*p4sq^3*s13^4*eps + 2*p4sq^3*s13^3*eps + 2*p4sq^3*s13^3 - 16*p4sq^3*s13^2*eps + 8*p4sq^3*s13^2 - 4*p4sq^2*s13^4*eps
        - p4sq^2*s13^4 + 8*p4sq^2*s13^3*eps - 16*p4sq^2*s13^3 + 32*p4sq^2*s13^2*eps - 16*p4sq^2*s13^2 + 8*p4sq*s13^4*eps
        + 8*p4sq*s13^4 - 32*p4sq*s13^3*eps + 32*p4sq*s13^3 - 16*s13^4)/((s12 - p4sq + s13)*(s12)*(s12*s13 - 4*s12
        + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B64: (-3*s12^3*s13^2*eps^2*r1*r3*r4*r5*r7 - 3/2*s12^3*s13^2*eps*r1*r3*r4*r5*r7
        + 8*s12^3*s13*eps^2*r1*r3*r4*r5*r7 + 4*s12^3*s13*eps*r1*r3*r4*r5*r7 + 16*s12^3*eps^2*r1*r3*r4*r5*r7 + 8*s12^3*eps*r1*r3*r4*r5*r7
        + 4*s12^2*p4sq*s13^2*eps^2*r1*r3*r4*r5*r7 + 11/4*s12^2*p4sq*s13^2*eps*r1*r3*r4*r5*r7 - 8*s12^2*p4sq*s13*eps^2*r1*r3*r4*r5*r7
        - 10*s12^2*p4sq*s13*eps*r1*r3*r4*r5*r7 - 32*s12^2*p4sq*eps^2*r1*r3*r4*r5*r7 - 4*s12^2*p4sq*eps*r1*r3*r4*r5*r7
        - 3*s12^2*s13^3*eps^2*r1*r3*r4*r5*r7 - 5/4*s12^2*s13^3*eps*r1*r3*r4*r5*r7 - 2*s12^2*s13^2*eps*r1*r3*r4*r5*r7
        + 48*s12^2*s13*eps^2*r1*r3*r4*r5*r7 + 28*s12^2*s13*eps*r1*r3*r4*r5*r7 - 1/2*s12*p4sq^2*s13^2*eps^2*r1*r3*r4*r5*r7
        - 5/4*s12*p4sq^2*s13^2*eps*r1*r3*r4*r5*r7 + 4*s12*p4sq^2*s13*eps^2*r1*r3*r4*r5*r7 + 8*s12*p4sq^2*s13*eps*r1*r3*r4*r5*r7
        + 8*s12*p4sq^2*eps^2*r1*r3*r4*r5*r7 - 4*s12*p4sq^2*eps*r1*r3*r4*r5*r7 + 1/2*s12*p4sq*s13^3*eps^2*r1*r3*r4*r5*r7
        + 5/4*s12*p4sq*s13^3*eps*r1*r3*r4*r5*r7 + 4*s12*p4sq*s13^2*eps^2*r1*r3*r4*r5*r7 - 2*s12*p4sq*s13^2*eps*r1*r3*r4*r5*r7
        - 56*s12*p4sq*s13*eps^2*r1*r3*r4*r5*r7 - 28*s12*p4sq*s13*eps*r1*r3*r4*r5*r7 - 8*s12*s13^3*eps^2*r1*r3*r4*r5*r7
        - 6*s12*s13^3*eps*r1*r3*r4*r5*r7 + 48*s12*s13^2*eps^2*r1*r3*r4*r5*r7 + 32*s12*s13^2*eps*r1*r3*r4*r5*r7 -
        1/2*p4sq^3*s13^2*eps^2*r1*r3*r4*r5*r7 - 2*p4sq^3*s13*eps^2*r1*r3*r4*r5*r7 - 3*p4sq^3*s13*eps*r1*r3*r4*r5*r7
        + 1/2*p4sq^2*s13^3*eps^2*r1*r3*r4*r5*r7 + 8*p4sq^2*s13^2*eps^2*r1*r3*r4*r5*r7 + 6*p4sq^2*s13^2*eps*r1*r3*r4*r5*r7
        + 8*p4sq^2*s13*eps^2*r1*r3*r4*r5*r7 + 12*p4sq^2*s13*eps*r1*r3*r4*r5*r7 - 6*p4sq*s13^3*eps^2*r1*r3*r4*r5*r7
        - 3*p4sq*s13^3*eps*r1*r3*r4*r5*r7 - 24*p4sq*s13^2*eps^2*r1*r3*r4*r5*r7 - 24*p4sq*s13^2*eps*r1*r3*r4*r5*r7
        + 16*s13^3*eps^2*r1*r3*r4*r5*r7 + 12*s13^3*eps*r1*r3*r4*r5*r7)/((s12 - p4sq + s13)*(s12)^2*(s12*s13 - 4*s12
        + 4*p4sq - 4*s13)^2*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B65: (-2*s12^3*s13^2*eps^2 - s12^3*s13^2*eps +
        16*s12^3*s13*eps^2 + 8*s12^3*s13*eps - 32*s12^3*eps^2 - 16*s12^3*eps + 3/2*s12^2*p4sq*s13^2*eps - 8*s12^2*p4sq*s13*eps^2
        - 16*s12^2*p4sq*s13*eps + 32*s12^2*p4sq*eps^2 + 40*s12^2*p4sq*eps - 2*s12^2*s13^3*eps^2 - 1/2*s12^2*s13^3*eps
        + 24*s12^2*s13^2*eps^2 + 8*s12^2*s13^2*eps - 64*s12^2*s13*eps^2 - 24*s12^2*s13*eps + 3*s12*p4sq^2*s13^2*eps^2
        - 1/2*s12*p4sq^2*s13^2*eps - 8*s12*p4sq^2*s13*eps^2 + 8*s12*p4sq^2*s13*eps - 16*s12*p4sq^2*eps^2 - 24*s12*p4sq^2*eps
        - 3*s12*p4sq*s13^3*eps^2 + 1/2*s12*p4sq*s13^3*eps - 8*s12*p4sq*s13^2*eps + 48*s12*p4sq*s13*eps^2 + 24*s12*p4sq*s13*eps
        + 8*s12*s13^3*eps^2 - 32*s12*s13^2*eps^2 - p4sq^3*s13^2*eps^2 + 4*p4sq^3*s13*eps^2 - 2*p4sq^3*s13*eps +
        p4sq^2*s13^3*eps^2 + 4*p4sq^2*s13^2*eps - 16*p4sq^2*s13*eps^2 + 8*p4sq^2*s13*eps - 4*p4sq*s13^3*eps^2 -
        2*p4sq*s13^3*eps + 16*p4sq*s13^2*eps^2 - 16*p4sq*s13^2*eps + 8*s13^3*eps)/((s12 - p4sq + s13)*(s12)*(s12*s13
        - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2))}
    B64: {B47: (1/2*p4sq^2*s13*eps*r1*r3*r4*r7*r8 - 1/2*p4sq*s13^2*eps*r1*r3*r4*r7*r8 - 1/2*p4sq*s13*eps*r1*r3*r4*r7*r8
        + 1/2*s13^2*eps*r1*r3*r4*r7*r8)/((s12 - p4sq + s13)*(s12 - p4sq)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13
        - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)), B52: (p4sq*s13*eps*r1*r3*r4*r6*r7 - s13^2*eps*r1*r3*r4*r6*r7)/((s12
        - p4sq + s13)*(s12 - p4sq)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13 - 4)), B62: (3/2*s12*p4sq*eps*r1*r3*r4*r5*r7
        + 1/2*s12*p4sq*r1*r3*r4*r5*r7 - 3/2*s12*s13*eps*r1*r3*r4*r5*r7 - 1/2*s12*s13*r1*r3*r4*r5*r7 - 5/2*p4sq^2*eps*r1*r3*r4*r5*r7
        - 1/2*p4sq^2*r1*r3*r4*r5*r7 + 5/2*p4sq*s13*eps*r1*r3*r4*r5*r7 + 1/2*p4sq*s13*r1*r3*r4*r5*r7)/((s12 - p4sq
        + s13)*(s12 - p4sq)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)), B63: (-2*s12^2*s13*r1*r3*r4*r5*r7 + 8*s12^2*r1*r3*r4*r5*r7
        + 5/2*s12*p4sq*s13*r1*r3*r4*r5*r7 - 10*s12*p4sq*r1*r3*r4*r5*r7 - 5/2*s12*s13^2*r1*r3*r4*r5*r7 + 10*s12*s13*r1*r3*r4*r5*r7
        - 1/2*p4sq^2*s13*r1*r3*r4*r5*r7 + 4*p4sq^2*r1*r3*r4*r5*r7 + 1/2*p4sq*s13^2*r1*r3*r4*r5*r7 - 6*p4sq*s13*r1*r3*r4*r5*r7
        + 2*s13^2*r1*r3*r4*r5*r7)/((s12 - p4sq + s13)*(s12 - p4sq)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)), B64: (s12^2*p4sq*s13*eps
        - s12^2*s13^2*eps - s12*p4sq^2*s13*eps + s12*p4sq*s13^2*eps - 1/2*p4sq^3*s13*eps + 1/2*p4sq^2*s13^2*eps
        + 2*p4sq^2*s13*eps - 2*p4sq*s13^2*eps)/((s12 - p4sq + s13)*(s12 - p4sq)*(s12)*(s12*s13 - 4*s12 + 4*p4sq
        - 4*s13)), B65: (-p4sq*eps*r1*r3*r4*r5*r7 + s13*eps*r1*r3*r4*r5*r7)/((s12 - p4sq + s13)*(s12 - p4sq)*(s12)*(s12*s13
        - 4*s12 + 4*p4sq - 4*s13))}
    B65: {B47: (-s12^2*p4sq*eps*r5*r8 + 1/4*s12^2*s13*eps*r5*r8 + 1/4*s12^2*eps*r5*r8 + 9/8*s12*p4sq^2*eps*r5*r8
        - 7/8*s12*p4sq*s13*eps*r5*r8 - 1/8*s12*p4sq*eps*r5*r8 + 3/8*s12*s13*eps*r5*r8 - 1/8*p4sq^3*eps*r5*r8 + 1/8*p4sq^2*s13*eps*r5*r8
        - 1/8*p4sq^2*eps*r5*r8 + 1/8*p4sq*s13*eps*r5*r8)/((s12 - p4sq + s13)*(s12 - p4sq)*(s12)*(s12^2*s13 - 4*s12^2
        + 4*s12*p4sq - 2*s12*s13 + s13)), B52: (-1/4*p4sq*eps*r5*r6 + 1/4*s13*eps*r5*r6)/((s12 - p4sq + s13)*(s12)*(s13
        - 4)), B62: (1/4*s12^3*eps + 1/4*s12^3 - 19/8*s12^2*p4sq*eps - 5/8*s12^2*p4sq - 1/8*s12^2*s13*eps + 1/8*s12^2*s13
        + 11/4*s12*p4sq^2*eps + 1/2*s12*p4sq^2 - 3/2*s12*p4sq*s13*eps - 1/4*s12*p4sq*s13 - 5/8*p4sq^3*eps - 1/8*p4sq^3
        + 5/8*p4sq^2*s13*eps + 1/8*p4sq^2*s13)/((s12 - p4sq + s13)*(s12 - p4sq)*(s12)), B63: (1/4*s12^2*s13 - s12^2
        - 3/8*s12*p4sq*s13 + 3/2*s12*p4sq + 1/8*s12*s13^2 - 1/2*s12*s13 + 1/8*p4sq^2*s13 - 1/8*p4sq*s13^2 - 1/2*p4sq*s13
        + 1/2*s13^2)/((s12 - p4sq + s13)*(s12)), B64: (-3/4*s12^2*eps*r1*r3*r4*r5*r7 + 7/8*s12*p4sq*eps*r1*r3*r4*r5*r7
        - 5/8*s12*s13*eps*r1*r3*r4*r5*r7 - 1/8*p4sq^2*eps*r1*r3*r4*r5*r7 + 1/8*p4sq*s13*eps*r1*r3*r4*r5*r7)/((s12
        - p4sq + s13)*(s12 - p4sq)*(s12)^2*(s12*s13 - 4*s12 + 4*p4sq - 4*s13))}
    B69: {B62: (-s12*eps + 3*p4sq*eps)/((s12 - p4sq))}
    B70: {B62: (2*eps*r5*r6)/((s12 - p4sq + s13))}
    B71: {B47: (s12*eps*r6*r8 - 3/2*p4sq*eps*r6*r8 + s13*eps*r6*r8 + 1/2*eps*r6*r8)/((s12 - p4sq + s13)*(s12^2*s13
        - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)), B62: (1/2*s12*eps*r5*r6 + 1/2*s12*r5*r6 + 1/2*p4sq*eps*r5*r6
        - 1/2*p4sq*r5*r6 + s13*r5*r6)/((s12 - p4sq + s13)*(s13)), B63: (1/2*s12*s13*r5*r6 - 2*s12*r5*r6 - 1/2*p4sq*s13*r5*r6
        + s13^2*r5*r6 - 2*s13*r5*r6)/((s12 - p4sq + s13)*(s13)), B64: (-1/2*eps*r1*r3*r4*r6*r7)/((s12 - p4sq + s13)*(s12)*(s12*s13
        - 4*s12 + 4*p4sq - 4*s13)), B65: (eps*r5*r6)/((s12 - p4sq + s13)*(s13))}
    B72: {B62: (-s12^2*eps*r1*r6*r7 + 2*s12*p4sq*eps*r1*r6*r7 - 3*s12*s13*eps*r1*r6*r7 - p4sq^2*eps*r1*r6*r7 + p4sq*s13*eps*r1*r6*r7)/((s12
        - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13))}
  p4sq:
    B62: {B47: (1/2*s12^2*eps*r5*r8 - 5/4*s12*p4sq*eps*r5*r8 + 1/2*s12*s13*eps*r5*r8 + 1/4*s12*eps*r5*r8 + 1/2*p4sq^2*eps*r5*r8
        - 3/4*p4sq*s13*eps*r5*r8 + 1/4*s13*eps*r5*r8)/((p4sq)*(s12 - p4sq + s13)*(s12 - p4sq)*(s12^2*s13 - 4*s12^2
        + 4*s12*p4sq - 2*s12*s13 + s13)), B52: (1/2*s12*eps*r5*r6 - p4sq*eps*r5*r6 + 1/2*s13*eps*r5*r6)/((p4sq)*(s12
        - p4sq + s13)*(s12 - p4sq)*(s13 - 4)), B62: (-1/4*s12^2*eps - 1/4*s12^2 - 1/4*s12*p4sq*eps + 3/4*s12*p4sq
        - 1/4*s12*s13*eps - 1/4*s12*s13 - 1/2*p4sq^2 - 1/4*p4sq*s13*eps + 1/4*p4sq*s13)/((p4sq)*(s12 - p4sq + s13)*(s12
        - p4sq)), B63: (-1/4*s12^2*s13 + s12^2 - 1/4*s12*p4sq*s13 - 1/4*s12*s13^2 + 2*s12*s13 + 1/2*p4sq^2*s13 -
        3/4*p4sq*s13^2 + s13^2)/((p4sq)*(s12 - p4sq + s13)*(s12 - p4sq)), B64: (1/2*s12^2*eps*r1*r3*r4*r5*r7 - 5/4*s12*p4sq*eps*r1*r3*r4*r5*r7
        + 1/2*s12*s13*eps*r1*r3*r4*r5*r7 + s12*eps*r1*r3*r4*r5*r7 + 1/2*p4sq^2*eps*r1*r3*r4*r5*r7 - 3/4*p4sq*s13*eps*r1*r3*r4*r5*r7
        + s13*eps*r1*r3*r4*r5*r7)/((p4sq - 4)*(p4sq)*(s12 - p4sq + s13)*(s12 - p4sq)*(s12)*(s12*s13 - 4*s12 + 4*p4sq
        - 4*s13)), B65: (-1/2*s12*eps - 1/2*s13*eps)/((p4sq)*(s12 - p4sq + s13)*(s12 - p4sq))}
    B63: {B2: (6*s12^3*s13^2*eps^2 - 24*s12^3*s13*eps^2 - 7*s12^2*p4sq*s13^2*eps^2 + 36*s12^2*p4sq*s13*eps^2 + 15/2*s12^2*s13^3*eps^2
        - 29*s12^2*s13^2*eps^2 - 36*s12^2*s13*eps^2 + s12*p4sq^2*s13^2*eps^2 - 16*s12*p4sq^2*s13*eps^2 - 3/2*s12*p4sq*s13^3*eps^2
        + 25*s12*p4sq*s13^2*eps^2 + 24*s12*p4sq*s13*eps^2 - 3/2*s12*s13^3*eps^2 - 44*s12*s13^2*eps^2 - 8*s12*s13*eps^2
        - 2*p4sq^2*s13^2*eps^2 + 3/2*p4sq*s13^3*eps^2 + 10*p4sq*s13^2*eps^2 - 6*s13^3*eps^2 - 8*s13^2*eps^2)/((s12
        - p4sq + s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2
        - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)),
      B6: (-s12^4*s13^2*eps^2 + 8*s12^4*s13*eps^2 - 16*s12^4*eps^2 + 7*s12^3*p4sq*s13^2*eps^2 - 40*s12^3*p4sq*s13*eps^2
        + 48*s12^3*p4sq*eps^2 - s12^3*s13^3*eps^2 + 14*s12^3*s13^2*eps^2 - 40*s12^3*s13*eps^2 - 5*s12^2*p4sq^2*s13^2*eps^2
        + 64*s12^2*p4sq^2*s13*eps^2 - 32*s12^2*p4sq^2*eps^2 + 11/2*s12^2*p4sq*s13^3*eps^2 - 61*s12^2*p4sq*s13^2*eps^2
        + 116*s12^2*p4sq*s13*eps^2 + 6*s12^2*s13^3*eps^2 - 33*s12^2*s13^2*eps^2 + 4*s12^2*s13*eps^2 - s12*p4sq^3*s13^2*eps^2
        - 32*s12*p4sq^3*s13*eps^2 + 3/2*s12*p4sq^2*s13^3*eps^2 + 51*s12*p4sq^2*s13^2*eps^2 - 56*s12*p4sq^2*s13*eps^2
        - 49/2*s12*p4sq*s13^3*eps^2 + 89*s12*p4sq*s13^2*eps^2 - 9*s12*s13^3*eps^2 + 8*s12*s13^2*eps^2 + 2*p4sq^3*s13^2*eps^2
        - 3/2*p4sq^2*s13^3*eps^2 - 22*p4sq^2*s13^2*eps^2 + 19*p4sq*s13^3*eps^2 + 4*s13^3*eps^2)/((p4sq)*(s12 - p4sq
        + s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2
        + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B8: (-2*s12*s13*eps^2
        + 8*s12*eps^2 - 2*p4sq*s13*eps^2 + 8*s13*eps^2)/((p4sq)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2
        + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B11: (4*s12^2*s13*eps^2
        - 16*s12^2*eps^2 + 4*s12*p4sq*s13*eps^2 + 4*s12*s13^2*eps^2 - 32*s12*s13*eps^2 - 8*p4sq^2*s13*eps^2 + 12*p4sq*s13^2*eps^2
        - 16*s13^2*eps^2)/((p4sq)*(s12 - p4sq + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 +
        8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B12: (-4*s12^4*s13^2*eps^2*r3*r4
        + 32*s12^4*s13*eps^2*r3*r4 - 64*s12^4*eps^2*r3*r4 + 2*s12^3*p4sq*s13^3*eps^2*r3*r4 + 4*s12^3*p4sq*s13^2*eps^2*r3*r4
        - 64*s12^3*p4sq*s13*eps^2*r3*r4 + 64*s12^3*p4sq*eps^2*r3*r4 - 4*s12^3*s13^3*eps^2*r3*r4 + 32*s12^3*s13^2*eps^2*r3*r4
        - 64*s12^3*s13*eps^2*r3*r4 - 12*s12^2*p4sq^2*s13^3*eps^2*r3*r4 + 36*s12^2*p4sq^2*s13^2*eps^2*r3*r4 + 64*s12^2*p4sq^2*s13*eps^2*r3*r4
        + 36*s12^2*p4sq*s13^3*eps^2*r3*r4 - 160*s12^2*p4sq*s13^2*eps^2*r3*r4 - 64*s12^2*p4sq*s13*eps^2*r3*r4 - 32*s12^2*s13^3*eps^2*r3*r4
        + 192*s12^2*s13^2*eps^2*r3*r4 + 2*s12*p4sq^3*s13^3*eps^2*r3*r4 - 28*s12*p4sq^3*s13^2*eps^2*r3*r4 + 20*s12*p4sq^2*s13^3*eps^2*r3*r4
        + 128*s12*p4sq^2*s13^2*eps^2*r3*r4 + 8*s12*p4sq*s13^4*eps^2*r3*r4 - 128*s12*p4sq*s13^3*eps^2*r3*r4 - 320*s12*p4sq*s13^2*eps^2*r3*r4
        - 32*s12*s13^4*eps^2*r3*r4 + 320*s12*s13^3*eps^2*r3*r4 - 4*p4sq^3*s13^3*eps^2*r3*r4 + 64*p4sq^2*s13^3*eps^2*r3*r4
        - 32*p4sq*s13^4*eps^2*r3*r4 - 192*p4sq*s13^3*eps^2*r3*r4 + 128*s13^4*eps^2*r3*r4)/((p4sq - 4)*(p4sq)*(s12*s13
        - 4*s12 + 4*p4sq - 4*s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2
        - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)),
      B13: (-2*s12^2*s13*eps^2 + 8*s12^2*eps^2 - 2*s12*p4sq*s13*eps^2 - 2*s12*s13^2*eps^2 + 16*s12*s13*eps^2 + 4*p4sq^2*s13*eps^2
        - 6*p4sq*s13^2*eps^2 + 8*s13^2*eps^2)/((p4sq)*(s12 - p4sq + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 -
        2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)),
      B19: (s12^2*s13*eps^2 - 4*s12^2*eps^2 + s12*p4sq*s13*eps^2 + s12*s13^2*eps^2 - 8*s12*s13*eps^2 - 2*p4sq^2*s13*eps^2
        + 3*p4sq*s13^2*eps^2 - 4*s13^2*eps^2)/((p4sq)*(s12 - p4sq + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 -
        2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)),
      B21: (-4*s12^2*s13*eps^2 + 16*s12^2*eps^2 + 12*s12*p4sq*s13*eps^2 - 4*s12*s13^2*eps^2 + 32*s12*s13*eps^2 -
        8*p4sq^2*s13*eps^2 + 4*p4sq*s13^2*eps^2 + 16*s13^2*eps^2)/((p4sq)*(s12 - p4sq + s13)*(s12^2*s13^2 - 8*s12^2*s13
        + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2
        + 16*s13^2)), B22: (4*s12^4*s13^2*eps^2*r3*r4 - 32*s12^4*s13*eps^2*r3*r4 + 64*s12^4*eps^2*r3*r4 - 2*s12^3*p4sq*s13^3*eps^2*r3*r4
        - 4*s12^3*p4sq*s13^2*eps^2*r3*r4 + 64*s12^3*p4sq*s13*eps^2*r3*r4 - 64*s12^3*p4sq*eps^2*r3*r4 + 4*s12^3*s13^3*eps^2*r3*r4
        - 32*s12^3*s13^2*eps^2*r3*r4 + 64*s12^3*s13*eps^2*r3*r4 + 12*s12^2*p4sq^2*s13^3*eps^2*r3*r4 - 36*s12^2*p4sq^2*s13^2*eps^2*r3*r4
        - 64*s12^2*p4sq^2*s13*eps^2*r3*r4 - 36*s12^2*p4sq*s13^3*eps^2*r3*r4 + 160*s12^2*p4sq*s13^2*eps^2*r3*r4 +
        64*s12^2*p4sq*s13*eps^2*r3*r4 + 32*s12^2*s13^3*eps^2*r3*r4 - 192*s12^2*s13^2*eps^2*r3*r4 - 2*s12*p4sq^3*s13^3*eps^2*r3*r4
        + 28*s12*p4sq^3*s13^2*eps^2*r3*r4 - 20*s12*p4sq^2*s13^3*eps^2*r3*r4 - 128*s12*p4sq^2*s13^2*eps^2*r3*r4 -
        8*s12*p4sq*s13^4*eps^2*r3*r4 + 128*s12*p4sq*s13^3*eps^2*r3*r4 + 320*s12*p4sq*s13^2*eps^2*r3*r4 + 32*s12*s13^4*eps^2*r3*r4
        - 320*s12*s13^3*eps^2*r3*r4 + 4*p4sq^3*s13^3*eps^2*r3*r4 - 64*p4sq^2*s13^3*eps^2*r3*r4 + 32*p4sq*s13^4*eps^2*r3*r4
        + 192*p4sq*s13^3*eps^2*r3*r4 - 128*s13^4*eps^2*r3*r4)/((p4sq - 4)*(p4sq)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2
        - s12*p4sq*s13 + 2*s12*s13 + s13^2)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13
        - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B24: (2*s12^3*p4sq*s13^2*eps^2 -
        16*s12^3*p4sq*s13*eps^2 + 32*s12^3*p4sq*eps^2 - s12^3*s13^3*eps^2 + 8*s12^3*s13^2*eps^2 - 16*s12^3*s13*eps^2
        - 10*s12^2*p4sq^2*s13^2*eps^2 + 48*s12^2*p4sq^2*s13*eps^2 - 32*s12^2*p4sq^2*eps^2 + 8*s12^2*p4sq*s13^3*eps^2
        - 56*s12^2*p4sq*s13^2*eps^2 + 96*s12^2*p4sq*s13*eps^2 + 3*s12^2*s13^3*eps^2 - 8*s12^2*s13^2*eps^2 - 16*s12^2*s13*eps^2
        - 40*s12*p4sq^3*s13*eps^2 + s12*p4sq^2*s13^3*eps^2 + 54*s12*p4sq^2*s13^2*eps^2 - 56*s12*p4sq^2*s13*eps^2
        - 26*s12*p4sq*s13^3*eps^2 + 56*s12*p4sq*s13^2*eps^2 + 6*s12*s13^3*eps^2 - 24*s12*s13^2*eps^2 + 2*p4sq^3*s13^2*eps^2
        - p4sq^2*s13^3*eps^2 - 24*p4sq^2*s13^2*eps^2 + 18*p4sq*s13^3*eps^2 - 8*s13^3*eps^2)/((p4sq^2 - p4sq*s13
        + s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2
        + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B25: (s12^3*s13^3*eps^2*r5*r6
        - 12*s12^3*s13^2*eps^2*r5*r6 + 48*s12^3*s13*eps^2*r5*r6 - 64*s12^3*eps^2*r5*r6 - 10*s12^2*p4sq^2*s13^2*eps^2*r5*r6
        + 32*s12^2*p4sq^2*s13*eps^2*r5*r6 + 32*s12^2*p4sq^2*eps^2*r5*r6 + 8*s12^2*p4sq*s13^3*eps^2*r5*r6 - 14*s12^2*p4sq*s13^2*eps^2*r5*r6
        - 80*s12^2*p4sq*s13*eps^2*r5*r6 + 32*s12^2*p4sq*eps^2*r5*r6 - 19*s12^2*s13^3*eps^2*r5*r6 + 104*s12^2*s13^2*eps^2*r5*r6
        - 112*s12^2*s13*eps^2*r5*r6 + 2*s12*p4sq^3*s13^2*eps^2*r5*r6 - 24*s12*p4sq^3*s13*eps^2*r5*r6 - s12*p4sq^2*s13^3*eps^2*r5*r6
        + 18*s12*p4sq^2*s13^2*eps^2*r5*r6 + 72*s12*p4sq^2*s13*eps^2*r5*r6 - 6*s12*p4sq*s13^3*eps^2*r5*r6 - 72*s12*p4sq*s13^2*eps^2*r5*r6
        + 64*s12*p4sq*s13*eps^2*r5*r6 + 26*s12*s13^3*eps^2*r5*r6 - 40*s12*s13^2*eps^2*r5*r6 + p4sq^2*s13^3*eps^2*r5*r6
        - 8*p4sq^2*s13^2*eps^2*r5*r6 - 2*p4sq*s13^3*eps^2*r5*r6 + 32*p4sq*s13^2*eps^2*r5*r6 - 8*s13^3*eps^2*r5*r6)/((p4sq^2
        - p4sq*s13 + s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2
        - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13
        - 4)), B27: (-4*s12^2*s13^2*eps^2*r3*r4*r5*r6 + 32*s12^2*s13*eps^2*r3*r4*r5*r6 - 64*s12^2*eps^2*r3*r4*r5*r6
        + 16*s12*p4sq*s13^2*eps^2*r3*r4*r5*r6 - 64*s12*p4sq*s13*eps^2*r3*r4*r5*r6 - 8*s12*s13^3*eps^2*r3*r4*r5*r6
        + 64*s12*s13^2*eps^2*r3*r4*r5*r6 - 128*s12*s13*eps^2*r3*r4*r5*r6 - 4*p4sq^2*s13^2*eps^2*r3*r4*r5*r6 + 32*p4sq^2*s13*eps^2*r3*r4*r5*r6
        - 32*p4sq*s13^2*eps^2*r3*r4*r5*r6 + 32*s13^3*eps^2*r3*r4*r5*r6 - 64*s13^2*eps^2*r3*r4*r5*r6)/((p4sq - s13)*(p4sq)*(s12*s13
        - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13 - 4)), B33: (-s12^3*s13^2*eps^2*r3*r4 + 8*s12^3*s13*eps^2*r3*r4
        - 16*s12^3*eps^2*r3*r4 + 6*s12^2*p4sq*s13^2*eps^2*r3*r4 - 32*s12^2*p4sq*s13*eps^2*r3*r4 + 32*s12^2*p4sq*eps^2*r3*r4
        - s12^2*s13^3*eps^2*r3*r4 + 8*s12^2*s13^2*eps^2*r3*r4 - 16*s12^2*s13*eps^2*r3*r4 - 6*s12*p4sq^2*s13^2*eps^2*r3*r4
        + 32*s12*p4sq^2*s13*eps^2*r3*r4 - 16*s12*p4sq^2*eps^2*r3*r4 + 5*s12*p4sq*s13^3*eps^2*r3*r4 - 40*s12*p4sq*s13^2*eps^2*r3*r4
        + 48*s12*p4sq*s13*eps^2*r3*r4 + 16*s12*s13^2*eps^2*r3*r4 + p4sq^3*s13^2*eps^2*r3*r4 - 12*p4sq^3*s13*eps^2*r3*r4
        + 24*p4sq^2*s13^2*eps^2*r3*r4 - 16*p4sq^2*s13*eps^2*r3*r4 - 20*p4sq*s13^3*eps^2*r3*r4 + 16*p4sq*s13^2*eps^2*r3*r4
        + 16*s13^3*eps^2*r3*r4)/((p4sq - 4)*(p4sq)*(s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2)), B40: (6*s12*s13*eps^2 - 12*s12*eps^2 - 12*s13*eps^2)/((s12*s13 - 4*s12 + 4*p4sq
        - 4*s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)), B41: (2*s12*s13*eps^2 - 8*s12*eps^2 - 2*p4sq*s13*eps^2
        + 4*s13^2*eps^2 - 8*s13*eps^2)/((s12 - p4sq + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2
        + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B43: (-s12^3*s13^2*eps^2*r3*r4
        + 8*s12^3*s13*eps^2*r3*r4 - 16*s12^3*eps^2*r3*r4 + 6*s12^2*p4sq*s13^2*eps^2*r3*r4 - 32*s12^2*p4sq*s13*eps^2*r3*r4
        + 32*s12^2*p4sq*eps^2*r3*r4 - s12^2*s13^3*eps^2*r3*r4 + 8*s12^2*s13^2*eps^2*r3*r4 - 16*s12^2*s13*eps^2*r3*r4
        - 6*s12*p4sq^2*s13^2*eps^2*r3*r4 + 32*s12*p4sq^2*s13*eps^2*r3*r4 - 16*s12*p4sq^2*eps^2*r3*r4 + 5*s12*p4sq*s13^3*eps^2*r3*r4
        - 40*s12*p4sq*s13^2*eps^2*r3*r4 + 48*s12*p4sq*s13*eps^2*r3*r4 + 16*s12*s13^2*eps^2*r3*r4 + p4sq^3*s13^2*eps^2*r3*r4
        - 12*p4sq^3*s13*eps^2*r3*r4 + 24*p4sq^2*s13^2*eps^2*r3*r4 - 16*p4sq^2*s13*eps^2*r3*r4 - 20*p4sq*s13^3*eps^2*r3*r4
        + 16*p4sq*s13^2*eps^2*r3*r4 + 16*s13^3*eps^2*r3*r4)/((p4sq - 4)*(p4sq)*(s12 - p4sq + s13)*(s12*s13 - 4*s12
        + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B44: (-2*s12^4*s13^2*eps^2*r1*r5*r7 + 24*s12^4*s13*eps^2*r1*r5*r7
        - 64*s12^4*eps^2*r1*r5*r7 - 2*s12^3*p4sq*s13^2*eps^2*r1*r5*r7 - 12*s12^3*p4sq*s13*eps^2*r1*r5*r7 + 48*s12^3*p4sq*eps^2*r1*r5*r7
        - 2*s12^3*s13^3*eps^2*r1*r5*r7 + 60*s12^3*s13^2*eps^2*r1*r5*r7 - 176*s12^3*s13*eps^2*r1*r5*r7 + 6*s12^2*p4sq^2*s13^2*eps^2*r1*r5*r7
        + 4*s12^2*p4sq^2*s13*eps^2*r1*r5*r7 - 8*s12^2*p4sq*s13^3*eps^2*r1*r5*r7 - 28*s12^2*p4sq*s13^2*eps^2*r1*r5*r7
        + 80*s12^2*p4sq*s13*eps^2*r1*r5*r7 + 48*s12^2*s13^3*eps^2*r1*r5*r7 - 144*s12^2*s13^2*eps^2*r1*r5*r7 - 2*s12*p4sq^3*s13^2*eps^2*r1*r5*r7
        + 2*s12*p4sq^2*s13^3*eps^2*r1*r5*r7 + 8*s12*p4sq^2*s13^2*eps^2*r1*r5*r7 - 20*s12*p4sq*s13^3*eps^2*r1*r5*r7
        + 16*s12*p4sq*s13^2*eps^2*r1*r5*r7 + 12*s12*s13^4*eps^2*r1*r5*r7 - 16*s12*s13^3*eps^2*r1*r5*r7 + 4*p4sq^2*s13^3*eps^2*r1*r5*r7
        - 4*p4sq*s13^4*eps^2*r1*r5*r7 - 16*p4sq*s13^3*eps^2*r1*r5*r7 + 16*s13^4*eps^2*r1*r5*r7)/((s12 - p4sq + s13)*(s12)*(s12*s13
        - 4*s12 + 4*p4sq - 4*s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2
        - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)),
      B46: (-21/2*s12^3*s13^2*eps^2 + 48*s12^3*s13*eps^2 - 24*s12^3*eps^2 + 12*s12^2*p4sq*s13^2*eps^2 - 66*s12^2*p4sq*s13*eps^2
        + 24*s12^2*p4sq*eps^2 - 12*s12^2*s13^3*eps^2 + 147/2*s12^2*s13^2*eps^2 - 54*s12^2*s13*eps^2 - 3/2*s12*p4sq^2*s13^2*eps^2
        + 30*s12*p4sq^2*s13*eps^2 - 48*s12*p4sq*s13^2*eps^2 + 42*s12*p4sq*s13*eps^2 + 24*s12*s13^3*eps^2 - 42*s12*s13^2*eps^2
        - 3/2*p4sq^2*s13^2*eps^2 + 18*p4sq*s13^2*eps^2 - 12*s13^3*eps^2)/((s12 - p4sq + s13)*(s12^2*s13 - 4*s12^2
        + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13
        - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B47: (-s12^6*s13^3*eps^2*r5*r8 -
        1/2*s12^6*s13^3*eps*r5*r8 + 12*s12^6*s13^2*eps^2*r5*r8 + 6*s12^6*s13^2*eps*r5*r8 - 48*s12^6*s13*eps^2*r5*r8
        - 24*s12^6*s13*eps*r5*r8 + 64*s12^6*eps^2*r5*r8 + 32*s12^6*eps*r5*r8 + 11/4*s12^5*p4sq*s13^3*eps*r5*r8 -
        12*s12^5*p4sq*s13^2*eps^2*r5*r8 - 27*s12^5*p4sq*s13^2*eps*r5*r8 + 96*s12^5*p4sq*s13*eps^2*r5*r8 + 84*s12^5*p4sq*s13*eps*r5*r8
        - 192*s12^5*p4sq*eps^2*r5*r8 - 80*s12^5*p4sq*eps*r5*r8 - s12^5*s13^4*eps^2*r5*r8 - 1/2*s12^5*s13^4*eps*r5*r8
        + 43/2*s12^5*s13^3*eps^2*r5*r8 + 43/4*s12^5*s13^3*eps*r5*r8 - 122*s12^5*s13^2*eps^2*r5*r8 - 61*s12^5*s13^2*eps*r5*r8
        + 200*s12^5*s13*eps^2*r5*r8 + 100*s12^5*s13*eps*r5*r8 + 32*s12^5*eps^2*r5*r8 + 16*s12^5*eps*r5*r8 + 2*s12^4*p4sq^2*s13^3*eps^2*r5*r8
        - 15/4*s12^4*p4sq^2*s13^3*eps*r5*r8 - 16*s12^4*p4sq^2*s13^2*eps^2*r5*r8 + 46*s12^4*p4sq^2*s13^2*eps*r5*r8
        - 16*s12^4*p4sq^2*s13*eps^2*r5*r8 - 148*s12^4*p4sq^2*s13*eps*r5*r8 + 192*s12^4*p4sq^2*eps^2*r5*r8 + 96*s12^4*p4sq^2*eps*r5*r8
        - 3/2*s12^4*p4sq*s13^4*eps^2*r5*r8 + 9/4*s12^4*p4sq*s13^4*eps*r5*r8 - 3*s12^4*p4sq*s13^3*eps^2*r5*r8 - 137/4*s12^4*p4sq*s13^3*eps*r5*r8
        + 174*s12^4*p4sq*s13^2*eps^2*r5*r8 + 136*s12^4*p4sq*s13^2*eps*r5*r8 - 544*s12^4*p4sq*s13*eps^2*r5*r8 - 116*s12^4*p4sq*s13*eps*r5*r8
        - 32*s12^4*p4sq*eps^2*r5*r8 - 96*s12^4*p4sq*eps*r5*r8 + 19/2*s12^4*s13^4*eps^2*r5*r8 + 19/4*s12^4*s13^4*eps*r5*r8
        - 102*s12^4*s13^3*eps^2*r5*r8 - 51*s12^4*s13^3*eps*r5*r8 + 232*s12^4*s13^2*eps^2*r5*r8 + 116*s12^4*s13^2*eps*r5*r8
        + 96*s12^4*s13*eps^2*r5*r8 + 48*s12^4*s13*eps*r5*r8 - 3/2*s12^3*p4sq^3*s13^3*eps^2*r5*r8 + 3/2*s12^3*p4sq^3*s13^3*eps*r5*r8
        + 26*s12^3*p4sq^3*s13^2*eps^2*r5*r8 - 34*s12^3*p4sq^3*s13^2*eps*r5*r8 - 72*s12^3*p4sq^3*s13*eps^2*r5*r8
        + 140*s12^3*p4sq^3*s13*eps*r5*r8 - 96*s12^3*p4sq^3*eps^2*r5*r8 - 80*s12^3*p4sq^3*eps*r5*r8 + 1/2*s12^3*p4sq^2*s13^4*eps^2*r5*r8
        - 7/4*s12^3*p4sq^2*s13^4*eps*r5*r8 - 26*s12^3*p4sq^2*s13^3*eps^2*r5*r8 + 89/2*s12^3*p4sq^2*s13^3*eps*r5*r8
        + 18*s12^3*p4sq^2*s13^2*eps^2*r5*r8 - 178*s12^3*p4sq^2*s13^2*eps*r5*r8 + 472*s12^3*p4sq^2*s13*eps^2*r5*r8
        + 28*s12^3*p4sq^2*s13*eps*r5*r8 + 144*s12^3*p4sq^2*eps*r5*r8 + 11/2*s12^3*p4sq*s13^4*eps^2*r5*r8 - 33/4*s12^3*p4sq*s13^4*eps*r5*r8
        + 88*s12^3*p4sq*s13^3*eps^2*r5*r8 + 165/4*s12^3*p4sq*s13^3*eps*r5*r8 - 552*s12^3*p4sq*s13^2*eps^2*r5*r8
        + 34*s12^3*p4sq*s13^2*eps*r5*r8 - 64*s12^3*p4sq*s13*eps^2*r5*r8 - 268*s12^3*p4sq*s13*eps*r5*r8 - 28*s12^3*s13^4*eps^2*r5*r8
        - 14*s12^3*s13^4*eps*r5*r8 + 239/2*s12^3*s13^3*eps^2*r5*r8 + 239/4*s12^3*s13^3*eps*r5*r8 + 100*s12^3*s13^2*eps^2*r5*r8
        + 50*s12^3*s13^2*eps*r5*r8 - 8*s12^3*s13*eps^2*r5*r8 - 4*s12^3*s13*eps*r5*r8 + 1/2*s12^2*p4sq^4*s13^3*eps^2*r5*r8
        - 10*s12^2*p4sq^4*s13^2*eps^2*r5*r8 + 10*s12^2*p4sq^4*s13^2*eps*r5*r8 + 56*s12^2*p4sq^4*s13*eps^2*r5*r8
        - 68*s12^2*p4sq^4*s13*eps*r5*r8 + 32*s12^2*p4sq^4*eps^2*r5*r8 + 32*s12^2*p4sq^4*eps*r5*r8 + 9/2*s12^2*p4sq^3*s13^3*eps^2*r5*r8
        - 21*s12^2*p4sq^3*s13^3*eps*r5*r8 - 66*s12^2*p4sq^3*s13^2*eps^2*r5*r8 + 136*s12^2*p4sq^3*s13^2*eps*r5*r8
        - 200*s12^2*p4sq^3*s13*eps^2*r5*r8 - 4*s12^2*p4sq^3*s13*eps*r5*r8 - 64*s12^2*p4sq^3*eps*r5*r8 - 3*s12^2*p4sq^2*s13^4*eps^2*r5*r8
        + 21/2*s12^2*p4sq^2*s13^4*eps*r5*r8 + 34*s12^2*p4sq^2*s13^3*eps^2*r5*r8 - 215/4*s12^2*p4sq^2*s13^3*eps*r5*r8
        + 348*s12^2*p4sq^2*s13^2*eps^2*r5*r8 - 148*s12^2*p4sq^2*s13^2*eps*r5*r8 - 16*s12^2*p4sq^2*s13*eps^2*r5*r8
        + 300*s12^2*p4sq^2*s13*eps*r5*r8 + 15/2*s12^2*p4sq*s13^4*eps^2*r5*r8 - 45/4*s12^2*p4sq*s13^4*eps*r5*r8 -
        225*s12^2*p4sq*s13^3*eps^2*r5*r8 + 433/4*s12^2*p4sq*s13^3*eps*r5*r8 - 20*s12^2*p4sq*s13^2*eps^2*r5*r8 -
        272*s12^2*p4sq*s13^2*eps*r5*r8 + 12*s12^2*p4sq*s13*eps*r5*r8 + 47/2*s12^2*s13^4*eps^2*r5*r8 + 47/4*s12^2*s13^4*eps*r5*r8
        + 40*s12^2*s13^3*eps^2*r5*r8 + 20*s12^2*s13^3*eps*r5*r8 - 24*s12^2*s13^2*eps^2*r5*r8 - 12*s12^2*s13^2*eps*r5*r8
        + 2*s12*p4sq^5*s13^2*eps^2*r5*r8 - 8*s12*p4sq^5*s13*eps^2*r5*r8 + 16*s12*p4sq^5*s13*eps*r5*r8 - s12*p4sq^4*s13^3*eps^2*r5*r8
        + 2*s12*p4sq^4*s13^2*eps^2*r5*r8 - 48*s12*p4sq^4*s13^2*eps*r5*r8 + 48*s12*p4sq^4*s13*eps^2*r5*r8 - 8*s12*p4sq^4*s13*eps*r5*r8
        - 17/2*s12*p4sq^3*s13^3*eps^2*r5*r8 + 95/2*s12*p4sq^3*s13^3*eps*r5*r8 - 68*s12*p4sq^3*s13^2*eps^2*r5*r8
        + 47*s12*p4sq^3*s13^2*eps*r5*r8 + 8*s12*p4sq^3*s13*eps^2*r5*r8 - 80*s12*p4sq^3*s13*eps*r5*r8 + 9/2*s12*p4sq^2*s13^4*eps^2*r5*r8
        - 63/4*s12*p4sq^2*s13^4*eps*r5*r8 + 70*s12*p4sq^2*s13^3*eps^2*r5*r8 - 75*s12*p4sq^2*s13^3*eps*r5*r8 - 34*s12*p4sq^2*s13^2*eps^2*r5*r8
        + 193*s12*p4sq^2*s13^2*eps*r5*r8 - 8*s12*p4sq^2*s13*eps*r5*r8 - 51/2*s12*p4sq*s13^4*eps^2*r5*r8 + 153/4*s12*p4sq*s13^4*eps*r5*r8
        + 26*s12*p4sq*s13^3*eps^2*r5*r8 - 121*s12*p4sq*s13^3*eps*r5*r8 + 24*s12*p4sq*s13^2*eps*r5*r8 + 4*s12*s13^4*eps^2*r5*r8
        + 2*s12*s13^4*eps*r5*r8 - 24*s12*s13^3*eps^2*r5*r8 - 12*s12*s13^3*eps*r5*r8 + 1/2*p4sq^4*s13^3*eps^2*r5*r8
        - 2*p4sq^4*s13^2*eps^2*r5*r8 + 6*p4sq^4*s13^2*eps*r5*r8 - 1/2*p4sq^3*s13^3*eps^2*r5*r8 - 13*p4sq^3*s13^3*eps*r5*r8
        + 12*p4sq^3*s13^2*eps^2*r5*r8 - 16*p4sq^3*s13^2*eps*r5*r8 - 2*p4sq^2*s13^4*eps^2*r5*r8 + 7*p4sq^2*s13^4*eps*r5*r8
        - 14*p4sq^2*s13^3*eps^2*r5*r8 + 37*p4sq^2*s13^3*eps*r5*r8 - 8*p4sq^2*s13^2*eps*r5*r8 + 14*p4sq*s13^4*eps^2*r5*r8
        - 21*p4sq*s13^4*eps*r5*r8 + 12*p4sq*s13^3*eps*r5*r8 - 8*s13^4*eps^2*r5*r8 - 4*s13^4*eps*r5*r8)/((p4sq)*(s12
        - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)^2*(s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2)), B48: (11/2*s12^4*s13^2*eps^2*r1*r5*r7 - 20*s12^4*s13*eps^2*r1*r5*r7 - 8*s12^4*eps^2*r1*r5*r7
        - 8*s12^3*p4sq*s13^2*eps^2*r1*r5*r7 + 36*s12^3*p4sq*s13*eps^2*r1*r5*r7 + 16*s12^3*p4sq*eps^2*r1*r5*r7 +
        6*s12^3*s13^3*eps^2*r1*r5*r7 - 49/2*s12^3*s13^2*eps^2*r1*r5*r7 - 32*s12^3*s13*eps^2*r1*r5*r7 + 8*s12^3*eps^2*r1*r5*r7
        + 5/2*s12^2*p4sq^2*s13^2*eps^2*r1*r5*r7 - 26*s12^2*p4sq^2*s13*eps^2*r1*r5*r7 - 8*s12^2*p4sq^2*eps^2*r1*r5*r7
        - 2*s12^2*p4sq*s13^3*eps^2*r1*r5*r7 + 26*s12^2*p4sq*s13^2*eps^2*r1*r5*r7 + 46*s12^2*p4sq*s13*eps^2*r1*r5*r7
        - 8*s12^2*p4sq*eps^2*r1*r5*r7 - 4*s12^2*s13^3*eps^2*r1*r5*r7 - 34*s12^2*s13^2*eps^2*r1*r5*r7 + 24*s12^2*s13*eps^2*r1*r5*r7
        + 6*s12*p4sq^3*s13*eps^2*r1*r5*r7 - 19/2*s12*p4sq^2*s13^2*eps^2*r1*r5*r7 - 18*s12*p4sq^2*s13*eps^2*r1*r5*r7
        + 4*s12*p4sq*s13^3*eps^2*r1*r5*r7 + 24*s12*p4sq*s13^2*eps^2*r1*r5*r7 - 16*s12*p4sq*s13*eps^2*r1*r5*r7 -
        10*s12*s13^3*eps^2*r1*r5*r7 + 24*s12*s13^2*eps^2*r1*r5*r7 + 2*p4sq^2*s13^2*eps^2*r1*r5*r7 - 2*p4sq*s13^3*eps^2*r1*r5*r7
        - 8*p4sq*s13^2*eps^2*r1*r5*r7 + 8*s13^3*eps^2*r1*r5*r7)/((s12 - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq
        - 4*s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2
        + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B49: (-4*s12^2*s13^2*eps^2
        + 32*s12^2*s13*eps^2 - 64*s12^2*eps^2 + 16*s12*p4sq*s13^2*eps^2 - 64*s12*p4sq*s13*eps^2 - 8*s12*s13^3*eps^2
        + 64*s12*s13^2*eps^2 - 128*s12*s13*eps^2 - 4*p4sq^2*s13^2*eps^2 + 32*p4sq^2*s13*eps^2 - 32*p4sq*s13^2*eps^2
        + 32*s13^3*eps^2 - 64*s13^2*eps^2)/((p4sq - s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13
        + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2
        + 16*s13^2)), B50: (s12^3*p4sq*s13^2*eps^2 - 8*s12^3*p4sq*s13*eps^2 + 16*s12^3*p4sq*eps^2 + s12^3*s13^3*eps^2
        - 8*s12^3*s13^2*eps^2 + 16*s12^3*s13*eps^2 - 7*s12^2*p4sq^2*s13^2*eps^2 + 32*s12^2*p4sq^2*s13*eps^2 - 16*s12^2*p4sq^2*eps^2
        + 2*s12^2*p4sq*s13^3*eps^2 - 16*s12^2*p4sq*s13^2*eps^2 + 32*s12^2*p4sq*s13*eps^2 + s12^2*s13^4*eps^2 - 16*s12^2*s13^3*eps^2
        + 48*s12^2*s13^2*eps^2 + 8*s12*p4sq^3*s13^2*eps^2 - 28*s12*p4sq^3*s13*eps^2 - 9*s12*p4sq^2*s13^3*eps^2 +
        40*s12*p4sq^2*s13^2*eps^2 - 32*s12*p4sq^2*s13*eps^2 + 3*s12*p4sq*s13^4*eps^2 - 20*s12*p4sq*s13^3*eps^2 +
        16*s12*p4sq*s13^2*eps^2 - 8*s12*s13^4*eps^2 + 48*s12*s13^3*eps^2 - 2*p4sq^4*s13^2*eps^2 + 8*p4sq^4*s13*eps^2
        + 2*p4sq^3*s13^3*eps^2 - 12*p4sq^3*s13^2*eps^2 + 16*p4sq^2*s13^3*eps^2 - 16*p4sq^2*s13^2*eps^2 - 12*p4sq*s13^4*eps^2
        + 16*s13^4*eps^2)/((p4sq - s13)*(p4sq)*(s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2)), B51: (-s12^3*s13^2*eps^2*r3*r4 + 8*s12^3*s13*eps^2*r3*r4 - 16*s12^3*eps^2*r3*r4
        + 2*s12^2*p4sq*s13^2*eps^2*r3*r4 - 16*s12^2*p4sq*s13*eps^2*r3*r4 + 32*s12^2*p4sq*eps^2*r3*r4 - s12^2*s13^3*eps^2*r3*r4
        + 24*s12^2*s13^2*eps^2*r3*r4 - 80*s12^2*s13*eps^2*r3*r4 + 24*s12*p4sq^2*s13*eps^2*r3*r4 - 16*s12*p4sq^2*eps^2*r3*r4
        + s12*p4sq*s13^3*eps^2*r3*r4 - 32*s12*p4sq*s13^2*eps^2*r3*r4 + 80*s12*p4sq*s13*eps^2*r3*r4 + 16*s12*s13^3*eps^2*r3*r4
        - 112*s12*s13^2*eps^2*r3*r4 - p4sq^3*s13^2*eps^2*r3*r4 - 12*p4sq^3*s13*eps^2*r3*r4 + 24*p4sq^2*s13^2*eps^2*r3*r4
        - 16*p4sq^2*s13*eps^2*r3*r4 - 4*p4sq*s13^3*eps^2*r3*r4 + 48*p4sq*s13^2*eps^2*r3*r4 - 48*s13^3*eps^2*r3*r4)/((p4sq
        - 4)*(p4sq)*(s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2
        - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)),
      B52: (-s12^3*s13^2*eps^2*r5*r6 - 1/2*s12^3*s13^2*eps*r5*r6 + 8*s12^3*s13*eps^2*r5*r6 + 4*s12^3*s13*eps*r5*r6
        - 16*s12^3*eps^2*r5*r6 - 8*s12^3*eps*r5*r6 + 4*s12^2*p4sq*s13^2*eps^2*r5*r6 + 3/2*s12^2*p4sq*s13^2*eps*r5*r6
        - 24*s12^2*p4sq*s13*eps^2*r5*r6 - 8*s12^2*p4sq*s13*eps*r5*r6 + 32*s12^2*p4sq*eps^2*r5*r6 + 8*s12^2*p4sq*eps*r5*r6
        - s12^2*s13^3*eps^2*r5*r6 - 1/2*s12^2*s13^3*eps*r5*r6 + 16*s12^2*s13^2*eps^2*r5*r6 + 8*s12^2*s13^2*eps*r5*r6
        - 48*s12^2*s13*eps^2*r5*r6 - 24*s12^2*s13*eps*r5*r6 - 4*s12*p4sq^2*s13^2*eps^2*r5*r6 - s12*p4sq^2*s13^2*eps*r5*r6
        + 28*s12*p4sq^2*s13*eps^2*r5*r6 + 10*s12*p4sq^2*s13*eps*r5*r6 + s12*p4sq*s13^3*eps^2*r5*r6 + 1/2*s12*p4sq*s13^3*eps*r5*r6
        - 28*s12*p4sq*s13^2*eps^2*r5*r6 - 10*s12*p4sq*s13^2*eps*r5*r6 + 64*s12*p4sq*s13*eps^2*r5*r6 + 16*s12*p4sq*s13*eps*r5*r6
        + 8*s12*s13^3*eps^2*r5*r6 + 4*s12*s13^3*eps*r5*r6 - 48*s12*s13^2*eps^2*r5*r6 - 24*s12*s13^2*eps*r5*r6 +
        p4sq^3*s13^2*eps^2*r5*r6 - 8*p4sq^3*s13*eps^2*r5*r6 - 4*p4sq^3*s13*eps*r5*r6 + 4*p4sq^2*s13^2*eps^2*r5*r6
        + 6*p4sq^2*s13^2*eps*r5*r6 - 4*p4sq*s13^3*eps^2*r5*r6 - 2*p4sq*s13^3*eps*r5*r6 + 32*p4sq*s13^2*eps^2*r5*r6
        + 8*p4sq*s13^2*eps*r5*r6 - 16*s13^3*eps^2*r5*r6 - 8*s13^3*eps*r5*r6)/((p4sq)*(s12 - p4sq + s13)*(s12*s13
        - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13 - 4)), B53: (-2*s12^3*s13^2*eps^2*r3*r4 + 16*s12^3*s13*eps^2*r3*r4
        - 32*s12^3*eps^2*r3*r4 + 12*s12^2*p4sq*s13^2*eps^2*r3*r4 - 64*s12^2*p4sq*s13*eps^2*r3*r4 + 64*s12^2*p4sq*eps^2*r3*r4
        - 2*s12^2*s13^3*eps^2*r3*r4 + 16*s12^2*s13^2*eps^2*r3*r4 - 32*s12^2*s13*eps^2*r3*r4 - 12*s12*p4sq^2*s13^2*eps^2*r3*r4
        + 64*s12*p4sq^2*s13*eps^2*r3*r4 - 32*s12*p4sq^2*eps^2*r3*r4 + 10*s12*p4sq*s13^3*eps^2*r3*r4 - 80*s12*p4sq*s13^2*eps^2*r3*r4
        + 96*s12*p4sq*s13*eps^2*r3*r4 + 32*s12*s13^2*eps^2*r3*r4 + 2*p4sq^3*s13^2*eps^2*r3*r4 - 24*p4sq^3*s13*eps^2*r3*r4
        + 48*p4sq^2*s13^2*eps^2*r3*r4 - 32*p4sq^2*s13*eps^2*r3*r4 - 40*p4sq*s13^3*eps^2*r3*r4 + 32*p4sq*s13^2*eps^2*r3*r4
        + 32*s13^3*eps^2*r3*r4)/((p4sq - 4)*(p4sq)*(s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2)), B62: (1/2*s12^4*s13^2*eps^2 + 3/4*s12^4*s13^2*eps + 1/4*s12^4*s13^2 - 4*s12^4*s13*eps^2
        - 6*s12^4*s13*eps - 2*s12^4*s13 + 8*s12^4*eps^2 + 12*s12^4*eps + 4*s12^4 - 5/2*s12^3*p4sq*s13^2*eps^2 -
        1/2*s12^3*p4sq*s13^2*eps + 24*s12^3*p4sq*s13*eps^2 + 10*s12^3*p4sq*s13*eps + 2*s12^3*p4sq*s13 - 56*s12^3*p4sq*eps^2
        - 32*s12^3*p4sq*eps - 8*s12^3*p4sq + 1/2*s12^3*s13^3*eps^2 + 3/4*s12^3*s13^3*eps + 1/4*s12^3*s13^3 - 8*s12^3*s13^2*eps^2
        - 12*s12^3*s13^2*eps - 4*s12^3*s13^2 + 24*s12^3*s13*eps^2 + 36*s12^3*s13*eps + 12*s12^3*s13 + 9*s12^2*p4sq^2*s13^2*eps^2
        - 1/4*s12^2*p4sq^2*s13^2*eps - 3/4*s12^2*p4sq^2*s13^2 - 58*s12^2*p4sq^2*s13*eps^2 + s12^2*p4sq^2*s13*eps
        + 3*s12^2*p4sq^2*s13 + 96*s12^2*p4sq^2*eps^2 + 12*s12^2*p4sq^2*eps + 4*s12^2*p4sq^2 - 2*s12^2*p4sq*s13^3*eps^2
        + s12^2*p4sq*s13^3*eps + 1/2*s12^2*p4sq*s13^3 + 30*s12^2*p4sq*s13^2*eps^2 + 7*s12^2*p4sq*s13^2*eps + s12^2*p4sq*s13^2
        - 104*s12^2*p4sq*s13*eps^2 - 68*s12^2*p4sq*s13*eps - 20*s12^2*p4sq*s13 - 4*s12^2*s13^3*eps^2 - 6*s12^2*s13^3*eps
        - 2*s12^2*s13^3 + 24*s12^2*s13^2*eps^2 + 36*s12^2*s13^2*eps + 12*s12^2*s13^2 - 19/2*s12*p4sq^3*s13^2*eps^2
        - 1/2*s12*p4sq^3*s13^2*eps + 1/2*s12*p4sq^3*s13^2 + 46*s12*p4sq^3*s13*eps^2 - 7*s12*p4sq^3*s13*eps - 5*s12*p4sq^3*s13
        - 32*s12*p4sq^3*eps^2 + 8*s12*p4sq^3*eps + 11/2*s12*p4sq^2*s13^3*eps^2 - 7/4*s12*p4sq^2*s13^3*eps - 3/4*s12*p4sq^2*s13^3
        - 60*s12*p4sq^2*s13^2*eps^2 + 20*s12*p4sq^2*s13^2*eps + 8*s12*p4sq^2*s13^2 + 160*s12*p4sq^2*s13*eps^2 +
        16*s12*p4sq^2*s13*eps + 8*s12*p4sq^2*s13 + 6*s12*p4sq*s13^3*eps^2 - 3*s12*p4sq*s13^3*eps - s12*p4sq*s13^3
        - 40*s12*p4sq*s13^2*eps^2 - 40*s12*p4sq*s13^2*eps - 16*s12*p4sq*s13^2 + 8*s12*s13^3*eps^2 + 12*s12*s13^3*eps
        + 4*s12*s13^3 + 5/2*p4sq^4*s13^2*eps^2 + 1/2*p4sq^4*s13^2*eps - 12*p4sq^4*s13*eps^2 + 4*p4sq^4*s13*eps +
        2*p4sq^4*s13 + 14*p4sq^3*s13^2*eps^2 - 15*p4sq^3*s13^2*eps - 5*p4sq^3*s13^2 - 32*p4sq^3*s13*eps^2 + 8*p4sq^3*s13*eps
        - 22*p4sq^2*s13^3*eps^2 + 7*p4sq^2*s13^3*eps + 3*p4sq^2*s13^3 + 64*p4sq^2*s13^2*eps^2 + 4*p4sq^2*s13^2*eps
        + 4*p4sq^2*s13^2 + 8*p4sq*s13^3*eps^2 - 4*p4sq*s13^3*eps - 4*p4sq*s13^3)/((p4sq)*(s12 - p4sq + s13)*(s12*s13
        - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B63: (1/2*s12^4*s13^3*eps + 1/4*s12^4*s13^3 - 6*s12^4*s13^2*eps
        - 3*s12^4*s13^2 + 24*s12^4*s13*eps + 12*s12^4*s13 - 32*s12^4*eps - 16*s12^4 - 5/2*s12^3*p4sq*s13^3*eps +
        s12^3*p4sq*s13^3 + 20*s12^3*p4sq*s13^2*eps - 5*s12^3*p4sq*s13^2 - 40*s12^3*p4sq*s13*eps - 8*s12^3*p4sq*s13
        + 48*s12^3*p4sq + 1/2*s12^3*s13^4*eps + 1/4*s12^3*s13^4 - 12*s12^3*s13^3*eps - 6*s12^3*s13^3 + 72*s12^3*s13^2*eps
        + 36*s12^3*s13^2 - 128*s12^3*s13*eps - 64*s12^3*s13 + 4*s12^2*p4sq^2*s13^3*eps - 11/4*s12^2*p4sq^2*s13^3
        - 18*s12^2*p4sq^2*s13^2*eps + 19*s12^2*p4sq^2*s13^2 + 8*s12^2*p4sq^2*s13*eps - 24*s12^2*p4sq^2*s13 - 32*s12^2*p4sq^2
        - s12^2*p4sq*s13^4*eps + 3/2*s12^2*p4sq*s13^4 + 20*s12^2*p4sq*s13^3*eps - 5*s12^2*p4sq*s13^3 - 64*s12^2*p4sq*s13^2*eps
        - 40*s12^2*p4sq*s13^2 + 144*s12^2*p4sq*s13 - 6*s12^2*s13^4*eps - 3*s12^2*s13^4 + 72*s12^2*s13^3*eps + 36*s12^2*s13^3
        - 192*s12^2*s13^2*eps - 96*s12^2*s13^2 - 5/2*s12*p4sq^3*s13^3*eps + 3/2*s12*p4sq^3*s13^3 + 4*s12*p4sq^3*s13^2*eps
        - 17*s12*p4sq^3*s13^2 + 16*s12*p4sq^3*s13 + 1/2*s12*p4sq^2*s13^4*eps - 7/4*s12*p4sq^2*s13^4 + 4*s12*p4sq^2*s13^3*eps
        + 20*s12*p4sq^2*s13^3 + 16*s12*p4sq^2*s13^2*eps + 16*s12*p4sq^2*s13^2 - 64*s12*p4sq^2*s13 - 8*s12*p4sq*s13^3*eps
        - 56*s12*p4sq*s13^3 + 144*s12*p4sq*s13^2 + 24*s12*s13^4*eps + 12*s12*s13^4 - 128*s12*s13^3*eps - 64*s12*s13^3
        + 1/2*p4sq^4*s13^3*eps + 6*p4sq^4*s13^2 - 4*p4sq^3*s13^3*eps - 13*p4sq^3*s13^3 - 16*p4sq^3*s13^2 - 2*p4sq^2*s13^4*eps
        + 7*p4sq^2*s13^4 + 8*p4sq^2*s13^3*eps + 40*p4sq^2*s13^3 - 32*p4sq^2*s13^2 + 16*p4sq*s13^4*eps - 24*p4sq*s13^4
        + 48*p4sq*s13^3 - 32*s13^4*eps - 16*s13^4)/((p4sq)*(s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2)), B64: (-s12^4*s13^2*eps^2*r1*r3*r4*r5*r7 - 1/2*s12^4*s13^2*eps*r1*r3*r4*r5*r7
        + 8*s12^4*s13*eps^2*r1*r3*r4*r5*r7 + 4*s12^4*s13*eps*r1*r3*r4*r5*r7 - 16*s12^4*eps^2*r1*r3*r4*r5*r7 - 8*s12^4*eps*r1*r3*r4*r5*r7
        + 11/2*s12^3*p4sq*s13^2*eps^2*r1*r3*r4*r5*r7 + 11/4*s12^3*p4sq*s13^2*eps*r1*r3*r4*r5*r7 - 28*s12^3*p4sq*s13*eps^2*r1*r3*r4*r5*r7
        - 14*s12^3*p4sq*s13*eps*r1*r3*r4*r5*r7 + 24*s12^3*p4sq*eps^2*r1*r3*r4*r5*r7 + 12*s12^3*p4sq*eps*r1*r3*r4*r5*r7
        - s12^3*s13^3*eps^2*r1*r3*r4*r5*r7 - 1/2*s12^3*s13^3*eps*r1*r3*r4*r5*r7 + 10*s12^3*s13^2*eps^2*r1*r3*r4*r5*r7
        + 5*s12^3*s13^2*eps*r1*r3*r4*r5*r7 - 32*s12^3*s13*eps^2*r1*r3*r4*r5*r7 - 16*s12^3*s13*eps*r1*r3*r4*r5*r7
        + 32*s12^3*eps^2*r1*r3*r4*r5*r7 + 16*s12^3*eps*r1*r3*r4*r5*r7 - 6*s12^2*p4sq^2*s13^2*eps^2*r1*r3*r4*r5*r7
        - 15/4*s12^2*p4sq^2*s13^2*eps*r1*r3*r4*r5*r7 + 28*s12^2*p4sq^2*s13*eps^2*r1*r3*r4*r5*r7 + 20*s12^2*p4sq^2*s13*eps*r1*r3*r4*r5*r7
        - 12*s12^2*p4sq^2*eps*r1*r3*r4*r5*r7 + 9/2*s12^2*p4sq*s13^3*eps^2*r1*r3*r4*r5*r7 + 9/4*s12^2*p4sq*s13^3*eps*r1*r3*r4*r5*r7
        - 32*s12^2*p4sq*s13^2*eps^2*r1*r3*r4*r5*r7 - 13*s12^2*p4sq*s13^2*eps*r1*r3*r4*r5*r7 + 40*s12^2*p4sq*s13*eps^2*r1*r3*r4*r5*r7
        - 4*s12^2*p4sq*s13*eps*r1*r3*r4*r5*r7 - 64*s12^2*p4sq*eps^2*r1*r3*r4*r5*r7 + 16*s12^2*p4sq*eps*r1*r3*r4*r5*r7
        + 2*s12^2*s13^3*eps^2*r1*r3*r4*r5*r7 + s12^2*s13^3*eps*r1*r3*r4*r5*r7 - 16*s12^2*s13^2*eps^2*r1*r3*r4*r5*r7
        - 8*s12^2*s13^2*eps*r1*r3*r4*r5*r7 + 96*s12^2*s13*eps^2*r1*r3*r4*r5*r7 + 48*s12^2*s13*eps*r1*r3*r4*r5*r7
        + s12*p4sq^3*s13^2*eps^2*r1*r3*r4*r5*r7 + 3/2*s12*p4sq^3*s13^2*eps*r1*r3*r4*r5*r7 - 14*s12*p4sq^3*s13*eps^2*r1*r3*r4*r5*r7
        - 13*s12*p4sq^3*s13*eps*r1*r3*r4*r5*r7 + 8*s12*p4sq^3*eps*r1*r3*r4*r5*r7 - 3/2*s12*p4sq^2*s13^3*eps^2*r1*r3*r4*r5*r7
        - 7/4*s12*p4sq^2*s13^3*eps*r1*r3*r4*r5*r7 + 26*s12*p4sq^2*s13^2*eps^2*r1*r3*r4*r5*r7 + 19*s12*p4sq^2*s13^2*eps*r1*r3*r4*r5*r7
        + 24*s12*p4sq^2*s13*eps^2*r1*r3*r4*r5*r7 + 12*s12*p4sq^2*s13*eps*r1*r3*r4*r5*r7 - 32*s12*p4sq^2*eps*r1*r3*r4*r5*r7
        - 10*s12*p4sq*s13^3*eps^2*r1*r3*r4*r5*r7 - s12*p4sq*s13^3*eps*r1*r3*r4*r5*r7 - 16*s12*p4sq*s13^2*eps^2*r1*r3*r4*r5*r7
        - 48*s12*p4sq*s13^2*eps*r1*r3*r4*r5*r7 - 128*s12*p4sq*s13*eps^2*r1*r3*r4*r5*r7 + 32*s12*p4sq*s13*eps*r1*r3*r4*r5*r7
        + 96*s12*s13^2*eps^2*r1*r3*r4*r5*r7 + 48*s12*s13^2*eps*r1*r3*r4*r5*r7 + 1/2*p4sq^4*s13^2*eps^2*r1*r3*r4*r5*r7
        + 4*p4sq^4*s13*eps^2*r1*r3*r4*r5*r7 + 4*p4sq^4*s13*eps*r1*r3*r4*r5*r7 - 16*p4sq^3*s13^2*eps^2*r1*r3*r4*r5*r7
        - 11*p4sq^3*s13^2*eps*r1*r3*r4*r5*r7 - 16*p4sq^3*s13*eps^2*r1*r3*r4*r5*r7 - 8*p4sq^3*s13*eps*r1*r3*r4*r5*r7
        + 6*p4sq^2*s13^3*eps^2*r1*r3*r4*r5*r7 + 7*p4sq^2*s13^3*eps*r1*r3*r4*r5*r7 + 72*p4sq^2*s13^2*eps^2*r1*r3*r4*r5*r7
        + 40*p4sq^2*s13^2*eps*r1*r3*r4*r5*r7 - 32*p4sq^2*s13*eps*r1*r3*r4*r5*r7 - 32*p4sq*s13^3*eps^2*r1*r3*r4*r5*r7
        - 32*p4sq*s13^3*eps*r1*r3*r4*r5*r7 - 64*p4sq*s13^2*eps^2*r1*r3*r4*r5*r7 + 16*p4sq*s13^2*eps*r1*r3*r4*r5*r7
        + 32*s13^3*eps^2*r1*r3*r4*r5*r7 + 16*s13^3*eps*r1*r3*r4*r5*r7)/((p4sq - 4)*(p4sq)*(s12 - p4sq + s13)*(s12)*(s12*s13
        - 4*s12 + 4*p4sq - 4*s13)^2*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 -
        8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B65: (s12^3*s13^2*eps^2 + 1/2*s12^3*s13^2*eps
        - 8*s12^3*s13*eps^2 - 4*s12^3*s13*eps + 16*s12^3*eps^2 + 8*s12^3*eps + 2*s12^2*p4sq*s13^2*eps^2 - 1/2*s12^2*p4sq*s13^2*eps
        - 8*s12^2*p4sq*s13*eps^2 + 8*s12^2*p4sq*s13*eps - 24*s12^2*p4sq*eps + s12^2*s13^3*eps^2 + 1/2*s12^2*s13^3*eps
        - 16*s12^2*s13^2*eps^2 - 8*s12^2*s13^2*eps + 48*s12^2*s13*eps^2 + 24*s12^2*s13*eps - 4*s12*p4sq^2*s13^2*eps^2
        + 20*s12*p4sq^2*s13*eps^2 - 2*s12*p4sq^2*s13*eps + 16*s12*p4sq^2*eps + 3*s12*p4sq*s13^3*eps^2 - 1/2*s12*p4sq*s13^3*eps
        - 20*s12*p4sq*s13^2*eps^2 + 10*s12*p4sq*s13^2*eps - 48*s12*p4sq*s13*eps - 8*s12*s13^3*eps^2 - 4*s12*s13^3*eps
        + 48*s12*s13^2*eps^2 + 24*s12*s13^2*eps + p4sq^3*s13^2*eps^2 - 8*p4sq^3*s13*eps^2 + 12*p4sq^2*s13^2*eps^2
        - 2*p4sq^2*s13^2*eps + 16*p4sq^2*s13*eps - 12*p4sq*s13^3*eps^2 + 2*p4sq*s13^3*eps - 24*p4sq*s13^2*eps +
        16*s13^3*eps^2 + 8*s13^3*eps)/((p4sq)*(s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2))}
    B64: {B47: (3*s12^3*s13*eps*r1*r3*r4*r7*r8 - 12*s12^3*eps*r1*r3*r4*r7*r8 - 11/2*s12^2*p4sq*s13*eps*r1*r3*r4*r7*r8
        + 34*s12^2*p4sq*eps*r1*r3*r4*r7*r8 + 3*s12^2*s13^2*eps*r1*r3*r4*r7*r8 - 49/2*s12^2*s13*eps*r1*r3*r4*r7*r8
        + 2*s12^2*eps*r1*r3*r4*r7*r8 + 5/2*s12*p4sq^2*s13*eps*r1*r3*r4*r7*r8 - 32*s12*p4sq^2*eps*r1*r3*r4*r7*r8
        - 5/2*s12*p4sq*s13^2*eps*r1*r3*r4*r7*r8 + 89/2*s12*p4sq*s13*eps*r1*r3*r4*r7*r8 - 4*s12*p4sq*eps*r1*r3*r4*r7*r8
        - 25/2*s12*s13^2*eps*r1*r3*r4*r7*r8 + 4*s12*s13*eps*r1*r3*r4*r7*r8 - 1/2*p4sq^3*s13*eps*r1*r3*r4*r7*r8 +
        10*p4sq^3*eps*r1*r3*r4*r7*r8 - 35/2*p4sq^2*s13*eps*r1*r3*r4*r7*r8 + 2*p4sq^2*eps*r1*r3*r4*r7*r8 + 10*p4sq*s13^2*eps*r1*r3*r4*r7*r8
        - 6*p4sq*s13*eps*r1*r3*r4*r7*r8 + 2*s13^2*eps*r1*r3*r4*r7*r8)/((p4sq - 4)*(p4sq)*(s12 - p4sq + s13)*(s12
        - p4sq)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)), B52: (s12^2*s13*eps*r1*r3*r4*r6*r7
        - 4*s12^2*eps*r1*r3*r4*r6*r7 - s12*p4sq*s13*eps*r1*r3*r4*r6*r7 + 8*s12*p4sq*eps*r1*r3*r4*r6*r7 + s12*s13^2*eps*r1*r3*r4*r6*r7
        - 8*s12*s13*eps*r1*r3*r4*r6*r7 - p4sq^2*s13*eps*r1*r3*r4*r6*r7 - 4*p4sq^2*eps*r1*r3*r4*r6*r7 + 12*p4sq*s13*eps*r1*r3*r4*r6*r7
        - 4*s13^2*eps*r1*r3*r4*r6*r7)/((p4sq - 4)*(p4sq)*(s12 - p4sq + s13)*(s12 - p4sq)*(s12*s13 - 4*s12 + 4*p4sq
        - 4*s13)*(s13 - 4)), B62: (-1/2*s12^3*s13*eps*r1*r3*r4*r5*r7 - 1/2*s12^3*s13*r1*r3*r4*r5*r7 + 2*s12^3*eps*r1*r3*r4*r5*r7
        + 2*s12^3*r1*r3*r4*r5*r7 + s12^2*p4sq*s13*r1*r3*r4*r5*r7 - 2*s12^2*p4sq*eps*r1*r3*r4*r5*r7 - 6*s12^2*p4sq*r1*r3*r4*r5*r7
        - 1/2*s12^2*s13^2*eps*r1*r3*r4*r5*r7 - 1/2*s12^2*s13^2*r1*r3*r4*r5*r7 + 4*s12^2*s13*eps*r1*r3*r4*r5*r7 +
        4*s12^2*s13*r1*r3*r4*r5*r7 - s12*p4sq^2*s13*eps*r1*r3*r4*r5*r7 - s12*p4sq^2*s13*r1*r3*r4*r5*r7 - 2*s12*p4sq^2*eps*r1*r3*r4*r5*r7
        + 6*s12*p4sq^2*r1*r3*r4*r5*r7 - 1/2*s12*p4sq*s13^2*eps*r1*r3*r4*r5*r7 + 1/2*s12*p4sq*s13^2*r1*r3*r4*r5*r7
        + 6*s12*p4sq*s13*eps*r1*r3*r4*r5*r7 - 6*s12*p4sq*s13*r1*r3*r4*r5*r7 + 2*s12*s13^2*eps*r1*r3*r4*r5*r7 + 2*s12*s13^2*r1*r3*r4*r5*r7
        + 5/2*p4sq^3*s13*eps*r1*r3*r4*r5*r7 + 1/2*p4sq^3*s13*r1*r3*r4*r5*r7 + 2*p4sq^3*eps*r1*r3*r4*r5*r7 - 2*p4sq^3*r1*r3*r4*r5*r7
        - 14*p4sq^2*s13*eps*r1*r3*r4*r5*r7 + 2*p4sq^2*s13*r1*r3*r4*r5*r7 + 2*p4sq*s13^2*eps*r1*r3*r4*r5*r7 - 2*p4sq*s13^2*r1*r3*r4*r5*r7)/((p4sq
        - 4)*(p4sq)*(s12 - p4sq + s13)*(s12 - p4sq)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)), B63: (-1/2*s12^3*s13^2*r1*r3*r4*r5*r7
        + 4*s12^3*s13*r1*r3*r4*r5*r7 - 8*s12^3*r1*r3*r4*r5*r7 + 3*s12^2*p4sq*s13^2*r1*r3*r4*r5*r7 - 16*s12^2*p4sq*s13*r1*r3*r4*r5*r7
        + 16*s12^2*p4sq*r1*r3*r4*r5*r7 - 1/2*s12^2*s13^3*r1*r3*r4*r5*r7 + 4*s12^2*s13^2*r1*r3*r4*r5*r7 - 8*s12^2*s13*r1*r3*r4*r5*r7
        - 3*s12*p4sq^2*s13^2*r1*r3*r4*r5*r7 + 16*s12*p4sq^2*s13*r1*r3*r4*r5*r7 - 8*s12*p4sq^2*r1*r3*r4*r5*r7 + 5/2*s12*p4sq*s13^3*r1*r3*r4*r5*r7
        - 20*s12*p4sq*s13^2*r1*r3*r4*r5*r7 + 24*s12*p4sq*s13*r1*r3*r4*r5*r7 + 8*s12*s13^2*r1*r3*r4*r5*r7 + 1/2*p4sq^3*s13^2*r1*r3*r4*r5*r7
        - 6*p4sq^3*s13*r1*r3*r4*r5*r7 + 12*p4sq^2*s13^2*r1*r3*r4*r5*r7 - 8*p4sq^2*s13*r1*r3*r4*r5*r7 - 10*p4sq*s13^3*r1*r3*r4*r5*r7
        + 8*p4sq*s13^2*r1*r3*r4*r5*r7 + 8*s13^3*r1*r3*r4*r5*r7)/((p4sq - 4)*(p4sq)*(s12 - p4sq + s13)*(s12 - p4sq)*(s12*s13
        - 4*s12 + 4*p4sq - 4*s13)*(s13)), B64: (-s12^3*s13*eps + 4*s12^3*eps + 1/2*s12^2*p4sq*s13*eps - 10*s12^2*p4sq*eps
        - s12^2*s13^2*eps + 14*s12^2*s13*eps - 8*s12^2*eps + 1/2*s12*p4sq^2*s13*eps + 8*s12*p4sq^2*eps + 1/2*s12*p4sq*s13^2*eps
        - 18*s12*p4sq*s13*eps + 16*s12*p4sq*eps + 6*s12*s13^2*eps - 16*s12*s13*eps + 1/2*p4sq^3*s13*eps - 2*p4sq^3*eps
        - 8*p4sq^2*eps - 2*p4sq*s13^2*eps + 24*p4sq*s13*eps - 8*s13^2*eps)/((p4sq - 4)*(s12 - p4sq + s13)*(s12 -
        p4sq)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)), B65: (-s12^2*s13*eps*r1*r3*r4*r5*r7 + 4*s12^2*eps*r1*r3*r4*r5*r7
        + s12*p4sq*s13*eps*r1*r3*r4*r5*r7 - 8*s12*p4sq*eps*r1*r3*r4*r5*r7 - s12*s13^2*eps*r1*r3*r4*r5*r7 + 8*s12*s13*eps*r1*r3*r4*r5*r7
        + p4sq^2*s13*eps*r1*r3*r4*r5*r7 + 4*p4sq^2*eps*r1*r3*r4*r5*r7 - 12*p4sq*s13*eps*r1*r3*r4*r5*r7 + 4*s13^2*eps*r1*r3*r4*r5*r7)/((p4sq
        - 4)*(p4sq)*(s12 - p4sq + s13)*(s12 - p4sq)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13))}
    B65: {B47: (1/4*s12^3*eps*r5*r8 + 3/8*s12^2*p4sq*eps*r5*r8 + 1/4*s12^2*s13*eps*r5*r8 + 1/8*s12^2*eps*r5*r8 -
        5/8*s12*p4sq^2*eps*r5*r8 + 3/8*s12*p4sq*s13*eps*r5*r8 - 5/8*s12*p4sq*eps*r5*r8 + 1/8*s12*s13*eps*r5*r8 -
        1/8*p4sq^2*s13*eps*r5*r8 + 1/2*p4sq^2*eps*r5*r8 - 5/8*p4sq*s13*eps*r5*r8)/((p4sq)*(s12 - p4sq + s13)*(s12
        - p4sq)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)), B52: (1/4*s12*eps*r5*r6 + 1/4*s13*eps*r5*r6)/((p4sq)*(s12
        - p4sq + s13)*(s13 - 4)), B62: (-1/8*s12^3*eps - 1/8*s12^3 + 9/4*s12^2*p4sq*eps + 1/4*s12^2*p4sq - 1/8*s12^2*s13*eps
        - 1/8*s12^2*s13 - 23/8*s12*p4sq^2*eps - 1/8*s12*p4sq^2 + 5/2*s12*p4sq*s13*eps + 1/4*s12*p4sq*s13 + 3/4*p4sq^3*eps
        - 11/8*p4sq^2*s13*eps - 1/8*p4sq^2*s13)/((p4sq)*(s12 - p4sq + s13)*(s12 - p4sq)), B63: (-1/8*s12^2*s13 +
        1/2*s12^2 + 1/8*s12*p4sq*s13 - s12*p4sq - 1/8*s12*s13^2 + s12*s13 + 1/8*p4sq*s13^2 - p4sq*s13 + 1/2*s13^2)/((p4sq)*(s12
        - p4sq + s13)), B64: (1/4*s12^3*eps*r1*r3*r4*r5*r7 + 1/8*s12^2*p4sq*eps*r1*r3*r4*r5*r7 + 1/4*s12^2*s13*eps*r1*r3*r4*r5*r7
        - 3/2*s12^2*eps*r1*r3*r4*r5*r7 - 3/8*s12*p4sq^2*eps*r1*r3*r4*r5*r7 + 3/8*s12*p4sq*s13*eps*r1*r3*r4*r5*r7
        + 1/2*s12*p4sq*eps*r1*r3*r4*r5*r7 - 3/2*s12*s13*eps*r1*r3*r4*r5*r7 - 1/8*p4sq^2*s13*eps*r1*r3*r4*r5*r7 +
        p4sq^2*eps*r1*r3*r4*r5*r7 - 1/2*p4sq*s13*eps*r1*r3*r4*r5*r7)/((p4sq - 4)*(p4sq)*(s12 - p4sq + s13)*(s12
        - p4sq)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13))}
    B69: {B62: (s12^2*eps - 3*s12*p4sq*eps + 3*s12*s13*eps - p4sq*s13*eps)/((p4sq - s13)*(s12 - p4sq))}
    B70: {B62: (-2*eps*r5*r6)/((s12 - p4sq + s13))}
    B71: {B47: (-s12^2*eps*r6*r8 + 3/2*s12*p4sq*eps*r6*r8 - s12*s13*eps*r6*r8 - 1/2*s12*eps*r6*r8 + 1/2*p4sq*s13*eps*r6*r8
        - 1/2*s13*eps*r6*r8)/((p4sq)*(s12 - p4sq + s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)), B62: (-1/2*s12^2*eps*r5*r6
        - 1/2*s12^2*r5*r6 - 1/2*s12*p4sq*eps*r5*r6 + 1/2*s12*p4sq*r5*r6 - 1/2*s12*s13*eps*r5*r6 - 1/2*s12*s13*r5*r6
        - 1/2*p4sq*s13*eps*r5*r6 - 1/2*p4sq*s13*r5*r6)/((p4sq)*(s12 - p4sq + s13)*(s13)), B63: (-1/2*s12^2*s13*r5*r6
        + 2*s12^2*r5*r6 + 1/2*s12*p4sq*s13*r5*r6 - 1/2*s12*s13^2*r5*r6 + 4*s12*s13*r5*r6 - 1/2*p4sq*s13^2*r5*r6
        + 2*s13^2*r5*r6)/((p4sq)*(s12 - p4sq + s13)*(s13)), B64: (1/2*s12*eps*r1*r3*r4*r6*r7 + 1/2*s13*eps*r1*r3*r4*r6*r7)/((p4sq)*(s12
        - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)), B65: (-s12*eps*r5*r6 - s13*eps*r5*r6)/((p4sq)*(s12
        - p4sq + s13)*(s13))}
    B72: {B62: (s12^2*eps*r1*r6*r7 - 2*s12*p4sq*eps*r1*r6*r7 + 3*s12*s13*eps*r1*r6*r7 + p4sq^2*eps*r1*r6*r7 - p4sq*s13*eps*r1*r6*r7)/((p4sq
        - s13)*(s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13))}
  s13:
    B62: {B47: (-1/4*p4sq*eps*r5*r8 + 1/4*eps*r5*r8)/((s12 - p4sq + s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13
        + s13)*(s13)), B52: (-1/2*eps*r5*r6)/((s12 - p4sq + s13)*(s13 - 4)*(s13)), B62: (-1/4*s12*eps + 1/4*s12
        - 1/4*p4sq*eps - 1/4*p4sq)/((s12 - p4sq + s13)*(s13)), B63: (1/4*s12*s13 + s12 - 1/4*p4sq*s13 + s13)/((s12
        - p4sq + s13)*(s13)), B64: (-1/4*eps*r1*r3*r4*r5*r7)/((s12 - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq
        - 4*s13)*(s13)), B65: (-1/2*eps)/((s12 - p4sq + s13)*(s13))}
    B63: {B2: (-8*s12^4*s13*eps^2 + 32*s12^4*eps^2 - s12^3*p4sq*s13^2*eps^2 - 4*s12^3*p4sq*s13*eps^2 - 64*s12^3*p4sq*eps^2
        + 3/2*s12^3*s13^3*eps^2 - 25*s12^3*s13^2*eps^2 + 108*s12^3*s13*eps^2 + 2*s12^2*p4sq^2*s13^2*eps^2 + 20*s12^2*p4sq^2*s13*eps^2
        + 32*s12^2*p4sq^2*eps^2 - 3*s12^2*p4sq*s13^3*eps^2 + 6*s12^2*p4sq*s13^2*eps^2 - 180*s12^2*p4sq*s13*eps^2
        - 27/2*s12^2*s13^3*eps^2 + 110*s12^2*s13^2*eps^2 - 16*s12^2*s13*eps^2 - s12*p4sq^3*s13^2*eps^2 - 8*s12*p4sq^3*s13*eps^2
        + 3/2*s12*p4sq^2*s13^3*eps^2 + 9*s12*p4sq^2*s13^2*eps^2 + 72*s12*p4sq^2*s13*eps^2 - 9*s12*p4sq*s13^3*eps^2
        - 78*s12*p4sq*s13^2*eps^2 + 16*s12*p4sq*s13*eps^2 + 36*s12*s13^3*eps^2 - 40*s12*s13^2*eps^2 + 2*p4sq^3*s13^2*eps^2
        - 3/2*p4sq^2*s13^3*eps^2 - 16*p4sq^2*s13^2*eps^2 + 12*p4sq*s13^3*eps^2 + 32*p4sq*s13^2*eps^2 - 24*s13^3*eps^2)/((s12
        - p4sq + s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2
        - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13)),
      B6: (-s12^4*s13^3*eps^2 + 4*s12^4*s13^2*eps^2 + 16*s12^4*s13*eps^2 - 64*s12^4*eps^2 + 3*s12^3*p4sq*s13^3*eps^2
        - 32*s12^3*p4sq*s13^2*eps^2 + 48*s12^3*p4sq*s13*eps^2 + 128*s12^3*p4sq*eps^2 - 3/2*s12^3*s13^4*eps^2 + 21*s12^3*s13^3*eps^2
        - 240*s12^3*s13*eps^2 - 3*s12^2*p4sq^2*s13^3*eps^2 + 28*s12^2*p4sq^2*s13^2*eps^2 - 144*s12^2*p4sq^2*s13*eps^2
        - 64*s12^2*p4sq^2*eps^2 + 3*s12^2*p4sq*s13^4*eps^2 - 42*s12^2*p4sq*s13^3*eps^2 + 164*s12^2*p4sq*s13^2*eps^2
        + 400*s12^2*p4sq*s13*eps^2 + 27/2*s12^2*s13^4*eps^2 - 45*s12^2*s13^3*eps^2 - 224*s12^2*s13^2*eps^2 - 16*s12^2*s13*eps^2
        + s12*p4sq^3*s13^3*eps^2 + 80*s12*p4sq^3*s13*eps^2 - 3/2*s12*p4sq^2*s13^4*eps^2 - s12*p4sq^2*s13^3*eps^2
        - 172*s12*p4sq^2*s13^2*eps^2 - 160*s12*p4sq^2*s13*eps^2 + 9*s12*p4sq*s13^4*eps^2 + 84*s12*p4sq*s13^3*eps^2
        + 260*s12*p4sq*s13^2*eps^2 + 16*s12*p4sq*s13*eps^2 - 36*s12*s13^4*eps^2 - 20*s12*s13^3*eps^2 - 16*s12*s13^2*eps^2
        - 2*p4sq^3*s13^3*eps^2 + 8*p4sq^3*s13^2*eps^2 + 3/2*p4sq^2*s13^4*eps^2 + 9*p4sq^2*s13^3*eps^2 - 36*p4sq^2*s13^2*eps^2
        - 12*p4sq*s13^4*eps^2 - 4*p4sq*s13^3*eps^2 + 16*p4sq*s13^2*eps^2 + 24*s13^4*eps^2)/((s12 - p4sq + s13)*(s12^2*s13
        - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13
        - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13 - 4)*(s13)), B8: (16*s12*eps^2)/((s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2)*(s13)), B11: (-4*s12^2*s13*eps^2 - 16*s12^2*eps^2 + 8*s12*p4sq*s13*eps^2 + 16*s12*p4sq*eps^2
        - 16*s12*s13*eps^2 - 4*p4sq^2*s13*eps^2 + 16*p4sq*s13*eps^2)/((s12 - p4sq + s13)*(s12^2*s13^2 - 8*s12^2*s13
        + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2
        + 16*s13^2)*(s13)), B12: (-2*s12^3*s13^2*eps^2*r3*r4 + 20*s12^3*s13*eps^2*r3*r4 - 112*s12^3*eps^2*r3*r4
        + 4*s12^2*p4sq*s13^2*eps^2*r3*r4 + 24*s12^2*p4sq*s13*eps^2*r3*r4 + 112*s12^2*p4sq*eps^2*r3*r4 + 20*s12^2*s13^2*eps^2*r3*r4
        - 224*s12^2*s13*eps^2*r3*r4 - 2*s12*p4sq^2*s13^2*eps^2*r3*r4 - 12*s12*p4sq^2*s13*eps^2*r3*r4 + 8*s12*p4sq*s13^2*eps^2*r3*r4
        + 96*s12*p4sq*s13*eps^2*r3*r4 - 112*s12*s13^2*eps^2*r3*r4 + 4*p4sq^2*s13^2*eps^2*r3*r4 - 16*p4sq*s13^2*eps^2*r3*r4)/((s12*s13
        - 4*s12 + 4*p4sq - 4*s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2
        - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)),
      B13: (2*s12^2*s13*eps^2 + 8*s12^2*eps^2 - 4*s12*p4sq*s13*eps^2 - 8*s12*p4sq*eps^2 + 8*s12*s13*eps^2 + 2*p4sq^2*s13*eps^2
        - 8*p4sq*s13*eps^2)/((s12 - p4sq + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13
        - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13)), B19: (-s12^2*s13*eps^2 - 4*s12^2*eps^2
        + 2*s12*p4sq*s13*eps^2 + 4*s12*p4sq*eps^2 - 4*s12*s13*eps^2 - p4sq^2*s13*eps^2 + 4*p4sq*s13*eps^2)/((s12
        - p4sq + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 +
        32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13)), B21: (4*s12^2*s13^2*eps^2 - 32*s12^2*s13*eps^2
        + 64*s12^2*eps^2 - 8*s12*p4sq*s13^2*eps^2 + 16*s12*p4sq*s13*eps^2 - 64*s12*p4sq*eps^2 - 16*s12*s13^2*eps^2
        + 192*s12*s13*eps^2 + 4*p4sq^2*s13^2*eps^2 + 16*p4sq^2*s13*eps^2 - 48*p4sq*s13^2*eps^2 - 64*p4sq*s13*eps^2
        + 128*s13^2*eps^2)/((s12 - p4sq + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13
        - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13 - 4)*(s13)), B22: (2*s12^3*s13^2*eps^2*r3*r4
        - 20*s12^3*s13*eps^2*r3*r4 + 112*s12^3*eps^2*r3*r4 - 4*s12^2*p4sq*s13^2*eps^2*r3*r4 - 24*s12^2*p4sq*s13*eps^2*r3*r4
        - 112*s12^2*p4sq*eps^2*r3*r4 - 20*s12^2*s13^2*eps^2*r3*r4 + 224*s12^2*s13*eps^2*r3*r4 + 2*s12*p4sq^2*s13^2*eps^2*r3*r4
        + 12*s12*p4sq^2*s13*eps^2*r3*r4 - 8*s12*p4sq*s13^2*eps^2*r3*r4 - 96*s12*p4sq*s13*eps^2*r3*r4 + 112*s12*s13^2*eps^2*r3*r4
        - 4*p4sq^2*s13^2*eps^2*r3*r4 + 16*p4sq*s13^2*eps^2*r3*r4)/((s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2 - s12*p4sq*s13
        + 2*s12*s13 + s13^2)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B24: (8*s12^3*p4sq^2*s13^2*eps^2 - 64*s12^3*p4sq^2*s13*eps^2
        + 128*s12^3*p4sq^2*eps^2 - s12^3*p4sq*s13^4*eps^2 + 4*s12^3*p4sq*s13^3*eps^2 + 16*s12^3*p4sq*s13^2*eps^2
        - 64*s12^3*p4sq*s13*eps^2 + s12^3*s13^4*eps^2 - 4*s12^3*s13^3*eps^2 - 16*s12^3*s13^2*eps^2 + 64*s12^3*s13*eps^2
        + 24*s12^2*p4sq^3*s13^2*eps^2 - 64*s12^2*p4sq^3*s13*eps^2 - 128*s12^2*p4sq^3*eps^2 + 2*s12^2*p4sq^2*s13^4*eps^2
        - 42*s12^2*p4sq^2*s13^3*eps^2 + 48*s12^2*p4sq^2*s13^2*eps^2 + 352*s12^2*p4sq^2*s13*eps^2 + 7*s12^2*p4sq*s13^4*eps^2
        + 34*s12^2*p4sq*s13^3*eps^2 - 224*s12^2*p4sq*s13^2*eps^2 - 96*s12^2*p4sq*s13*eps^2 - 9*s12^2*s13^4*eps^2
        + 8*s12^2*s13^3*eps^2 + 112*s12^2*s13^2*eps^2 + 96*s12*p4sq^4*s13*eps^2 - s12*p4sq^3*s13^4*eps^2 + 8*s12*p4sq^3*s13^3*eps^2
        - 184*s12*p4sq^3*s13^2*eps^2 - 224*s12*p4sq^3*s13*eps^2 + 7*s12*p4sq^2*s13^4*eps^2 + 56*s12*p4sq^2*s13^3*eps^2
        + 400*s12*p4sq^2*s13^2*eps^2 - 30*s12*p4sq*s13^4*eps^2 - 96*s12*p4sq*s13^3*eps^2 - 160*s12*p4sq*s13^2*eps^2
        + 24*s12*s13^4*eps^2 + 32*s12*s13^3*eps^2 - 2*p4sq^4*s13^3*eps^2 + 8*p4sq^4*s13^2*eps^2 + p4sq^3*s13^4*eps^2
        + 10*p4sq^3*s13^3*eps^2 - 32*p4sq^3*s13^2*eps^2 - 9*p4sq^2*s13^4*eps^2 - 8*p4sq^2*s13^3*eps^2 + 24*p4sq*s13^4*eps^2
        - 16*s13^4*eps^2)/((p4sq^2 - p4sq*s13 + s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2)*(s13 - 4)*(s13)), B25: (-2*s12^3*p4sq^2*s13^2*eps^2*r5*r6 + 32*s12^3*p4sq^2*s13*eps^2*r5*r6
        - 96*s12^3*p4sq^2*eps^2*r5*r6 + s12^3*p4sq*s13^3*eps^2*r5*r6 - 22*s12^3*p4sq*s13^2*eps^2*r5*r6 + 64*s12^3*p4sq*s13*eps^2*r5*r6
        + 32*s12^3*p4sq*eps^2*r5*r6 - s12^3*s13^3*eps^2*r5*r6 + 24*s12^3*s13^2*eps^2*r5*r6 - 80*s12^3*s13*eps^2*r5*r6
        + 4*s12^2*p4sq^3*s13^2*eps^2*r5*r6 + 8*s12^2*p4sq^3*s13*eps^2*r5*r6 + 96*s12^2*p4sq^3*eps^2*r5*r6 - 2*s12^2*p4sq^2*s13^3*eps^2*r5*r6
        - 4*s12^2*p4sq^2*s13^2*eps^2*r5*r6 - 200*s12^2*p4sq^2*s13*eps^2*r5*r6 - 32*s12^2*p4sq^2*eps^2*r5*r6 - 7*s12^2*p4sq*s13^3*eps^2*r5*r6
        + 96*s12^2*p4sq*s13^2*eps^2*r5*r6 + 176*s12^2*p4sq*s13*eps^2*r5*r6 + 9*s12^2*s13^3*eps^2*r5*r6 - 96*s12^2*s13^2*eps^2*r5*r6
        - 16*s12^2*s13*eps^2*r5*r6 - 2*s12*p4sq^4*s13^2*eps^2*r5*r6 - 8*s12*p4sq^4*s13*eps^2*r5*r6 + s12*p4sq^3*s13^3*eps^2*r5*r6
        + 26*s12*p4sq^3*s13^2*eps^2*r5*r6 + 56*s12*p4sq^3*s13*eps^2*r5*r6 - 7*s12*p4sq^2*s13^3*eps^2*r5*r6 - 120*s12*p4sq^2*s13^2*eps^2*r5*r6
        - 32*s12*p4sq^2*s13*eps^2*r5*r6 + 30*s12*p4sq*s13^3*eps^2*r5*r6 + 96*s12*p4sq*s13^2*eps^2*r5*r6 - 24*s12*s13^3*eps^2*r5*r6
        - p4sq^3*s13^3*eps^2*r5*r6 + 9*p4sq^2*s13^3*eps^2*r5*r6 - 24*p4sq*s13^3*eps^2*r5*r6 + 16*s13^3*eps^2*r5*r6)/((p4sq^2
        - p4sq*s13 + s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2
        - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13
        - 4)*(s13)), B27: (4*s12^2*s13^2*eps^2*r3*r4*r5*r6 - 32*s12^2*s13*eps^2*r3*r4*r5*r6 + 64*s12^2*eps^2*r3*r4*r5*r6
        - 8*s12*p4sq*s13^2*eps^2*r3*r4*r5*r6 - 16*s12*p4sq*s13*eps^2*r3*r4*r5*r6 - 64*s12*p4sq*eps^2*r3*r4*r5*r6
        + 16*s12*s13^2*eps^2*r3*r4*r5*r6 + 192*s12*s13*eps^2*r3*r4*r5*r6 + 4*p4sq^2*s13^2*eps^2*r3*r4*r5*r6 + 16*p4sq^2*s13*eps^2*r3*r4*r5*r6
        - 48*p4sq*s13^2*eps^2*r3*r4*r5*r6 - 64*p4sq*s13*eps^2*r3*r4*r5*r6 + 128*s13^2*eps^2*r3*r4*r5*r6)/((p4sq
        - s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13
        - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13 - 4)*(s13)), B33: (-s12^2*s13*eps^2*r3*r4
        - 12*s12^2*eps^2*r3*r4 + 2*s12*p4sq*s13*eps^2*r3*r4 + 20*s12*p4sq*eps^2*r3*r4 - 12*s12*s13*eps^2*r3*r4 -
        p4sq^2*s13*eps^2*r3*r4 - 8*p4sq^2*eps^2*r3*r4 + 12*p4sq*s13*eps^2*r3*r4)/((s12 - p4sq + s13)*(s12*s13 -
        4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B40: (12*s12^2*eps^2 - 6*s12*p4sq*s13*eps^2 - 12*s12*p4sq*eps^2
        + 12*s12*s13*eps^2 + 12*p4sq*s13*eps^2)/((s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13
        + s13^2)*(s13)), B41: (-2*s12^2*s13*eps^2 + 8*s12^2*eps^2 + 4*s12*p4sq*s13*eps^2 - 8*s12*p4sq*eps^2 + 8*s12*s13*eps^2
        - 2*p4sq^2*s13*eps^2 + 8*p4sq*s13*eps^2)/((s12 - p4sq + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2
        + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13)), B43: (-s12^2*s13*eps^2*r3*r4
        - 12*s12^2*eps^2*r3*r4 + 2*s12*p4sq*s13*eps^2*r3*r4 + 20*s12*p4sq*eps^2*r3*r4 - 12*s12*s13*eps^2*r3*r4 -
        p4sq^2*s13*eps^2*r3*r4 - 8*p4sq^2*eps^2*r3*r4 + 12*p4sq*s13*eps^2*r3*r4)/((s12 - p4sq + s13)*(s12*s13 -
        4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B44: (-8*s12^4*s13*eps^2*r1*r5*r7 + 32*s12^4*eps^2*r1*r5*r7
        + 6*s12^3*p4sq*s13^2*eps^2*r1*r5*r7 + 4*s12^3*p4sq*s13*eps^2*r1*r5*r7 - 80*s12^3*p4sq*eps^2*r1*r5*r7 - 16*s12^3*s13^2*eps^2*r1*r5*r7
        + 96*s12^3*s13*eps^2*r1*r5*r7 - 14*s12^2*p4sq^2*s13^2*eps^2*r1*r5*r7 + 48*s12^2*p4sq^2*eps^2*r1*r5*r7 +
        2*s12^2*p4sq*s13^3*eps^2*r1*r5*r7 + 4*s12^2*p4sq*s13^2*eps^2*r1*r5*r7 - 64*s12^2*p4sq*s13*eps^2*r1*r5*r7
        - 8*s12^2*s13^3*eps^2*r1*r5*r7 + 96*s12^2*s13^2*eps^2*r1*r5*r7 + 10*s12*p4sq^3*s13^2*eps^2*r1*r5*r7 + 4*s12*p4sq^3*s13*eps^2*r1*r5*r7
        - 4*s12*p4sq^2*s13^3*eps^2*r1*r5*r7 - 40*s12*p4sq^2*s13^2*eps^2*r1*r5*r7 - 32*s12*p4sq^2*s13*eps^2*r1*r5*r7
        + 112*s12*p4sq*s13^2*eps^2*r1*r5*r7 + 32*s12*s13^3*eps^2*r1*r5*r7 - 2*p4sq^4*s13^2*eps^2*r1*r5*r7 + 2*p4sq^3*s13^3*eps^2*r1*r5*r7
        + 20*p4sq^3*s13^2*eps^2*r1*r5*r7 - 24*p4sq^2*s13^3*eps^2*r1*r5*r7 - 80*p4sq^2*s13^2*eps^2*r1*r5*r7 + 96*p4sq*s13^3*eps^2*r1*r5*r7)/((s12
        - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)*(s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2)*(s13)), B46: (3/2*s12^4*s13^2*eps^2 - 24*s12^4*eps^2 - 3/2*s12^3*p4sq*s13^2*eps^2
        + 30*s12^3*p4sq*s13*eps^2 + 48*s12^3*p4sq*eps^2 + 3/2*s12^3*s13^2*eps^2 - 54*s12^3*s13*eps^2 - 3/2*s12^2*p4sq^2*s13^2*eps^2
        - 48*s12^2*p4sq^2*s13*eps^2 - 24*s12^2*p4sq^2*eps^2 + 45/2*s12^2*p4sq*s13^2*eps^2 + 96*s12^2*p4sq*s13*eps^2
        - 30*s12^2*s13^2*eps^2 + 3/2*s12*p4sq^3*s13^2*eps^2 + 18*s12*p4sq^3*s13*eps^2 - 51/2*s12*p4sq^2*s13^2*eps^2
        - 42*s12*p4sq^2*s13*eps^2 + 36*s12*p4sq*s13^2*eps^2 + 3/2*p4sq^3*s13^2*eps^2 - 6*p4sq^2*s13^2*eps^2)/((s12
        - p4sq + s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2
        - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13)),
      B47: (1/2*s12^6*s13^3*eps^2*r5*r8 + 2*s12^6*s13^2*eps^2*r5*r8 - 40*s12^6*s13*eps^2*r5*r8 + 96*s12^6*eps^2*r5*r8
        - 1/2*s12^5*p4sq*s13^3*eps^2*r5*r8 + 1/4*s12^5*p4sq*s13^3*eps*r5*r8 - 4*s12^5*p4sq*s13^2*eps^2*r5*r8 - 11*s12^5*p4sq*s13^2*eps*r5*r8
        + 120*s12^5*p4sq*s13*eps^2*r5*r8 + 44*s12^5*p4sq*s13*eps*r5*r8 - 384*s12^5*p4sq*eps^2*r5*r8 - 16*s12^5*p4sq*eps*r5*r8
        + 3*s12^5*s13^3*eps^2*r5*r8 - 1/4*s12^5*s13^3*eps*r5*r8 - 68*s12^5*s13^2*eps^2*r5*r8 + 11*s12^5*s13^2*eps*r5*r8
        + 208*s12^5*s13*eps^2*r5*r8 - 44*s12^5*s13*eps*r5*r8 + 64*s12^5*eps^2*r5*r8 + 16*s12^5*eps*r5*r8 - s12^4*p4sq^2*s13^3*eps^2*r5*r8
        - 1/2*s12^4*p4sq^2*s13^3*eps*r5*r8 + 8*s12^4*p4sq^2*s13^2*eps^2*r5*r8 + 23*s12^4*p4sq^2*s13^2*eps*r5*r8
        - 120*s12^4*p4sq^2*s13*eps^2*r5*r8 - 128*s12^4*p4sq^2*s13*eps*r5*r8 + 544*s12^4*p4sq^2*eps^2*r5*r8 + 48*s12^4*p4sq^2*eps*r5*r8
        - 9/2*s12^4*p4sq*s13^3*eps^2*r5*r8 - 10*s12^4*p4sq*s13^3*eps*r5*r8 + 154*s12^4*p4sq*s13^2*eps^2*r5*r8 +
        53*s12^4*p4sq*s13^2*eps*r5*r8 - 696*s12^4*p4sq*s13*eps^2*r5*r8 + 120*s12^4*p4sq*s13*eps*r5*r8 - 160*s12^4*p4sq*eps^2*r5*r8
        - 48*s12^4*p4sq*eps*r5*r8 - 55/2*s12^4*s13^3*eps^2*r5*r8 + 21/2*s12^4*s13^3*eps*r5*r8 + 140*s12^4*s13^2*eps^2*r5*r8
        - 76*s12^4*s13^2*eps*r5*r8 + 136*s12^4*s13*eps^2*r5*r8 + 8*s12^4*s13*eps*r5*r8 + 3/2*s12^3*p4sq^3*s13^3*eps^2*r5*r8
        + 1/4*s12^3*p4sq^3*s13^3*eps*r5*r8 - 12*s12^3*p4sq^3*s13^2*eps^2*r5*r8 - 16*s12^3*p4sq^3*s13^2*eps*r5*r8
        + 48*s12^3*p4sq^3*s13*eps^2*r5*r8 + 136*s12^3*p4sq^3*s13*eps*r5*r8 - 320*s12^3*p4sq^3*eps^2*r5*r8 - 48*s12^3*p4sq^3*eps*r5*r8
        - s12^3*p4sq^2*s13^3*eps^2*r5*r8 + 39/4*s12^3*p4sq^2*s13^3*eps*r5*r8 - 80*s12^3*p4sq^2*s13^2*eps^2*r5*r8
        - 116*s12^3*p4sq^2*s13^2*eps*r5*r8 + 752*s12^3*p4sq^2*s13*eps^2*r5*r8 - 184*s12^3*p4sq^2*s13*eps*r5*r8 +
        128*s12^3*p4sq^2*eps^2*r5*r8 + 48*s12^3*p4sq^2*eps*r5*r8 + 89/2*s12^3*p4sq*s13^3*eps^2*r5*r8 + 89/4*s12^3*p4sq*s13^3*eps*r5*r8
        - 384*s12^3*p4sq*s13^2*eps^2*r5*r8 + 160*s12^3*p4sq*s13^2*eps*r5*r8 - 264*s12^3*p4sq*s13*eps^2*r5*r8 + 60*s12^3*p4sq*s13*eps*r5*r8
        + 28*s12^3*s13^3*eps^2*r5*r8 - 129/4*s12^3*s13^3*eps*r5*r8 + 84*s12^3*s13^2*eps^2*r5*r8 - 28*s12^3*s13^2*eps*r5*r8
        - 16*s12^3*s13*eps^2*r5*r8 - 12*s12^3*s13*eps*r5*r8 - 1/2*s12^2*p4sq^4*s13^3*eps^2*r5*r8 + 8*s12^2*p4sq^4*s13^2*eps^2*r5*r8
        + 4*s12^2*p4sq^4*s13^2*eps*r5*r8 - 8*s12^2*p4sq^4*s13*eps^2*r5*r8 - 64*s12^2*p4sq^4*s13*eps*r5*r8 + 64*s12^2*p4sq^4*eps^2*r5*r8
        + 16*s12^2*p4sq^4*eps*r5*r8 + 3/2*s12^2*p4sq^3*s13^3*eps^2*r5*r8 - 7/2*s12^2*p4sq^3*s13^3*eps*r5*r8 - 24*s12^2*p4sq^3*s13^2*eps^2*r5*r8
        + 74*s12^2*p4sq^3*s13^2*eps*r5*r8 - 272*s12^2*p4sq^3*s13*eps^2*r5*r8 + 184*s12^2*p4sq^3*s13*eps*r5*r8 -
        32*s12^2*p4sq^3*eps^2*r5*r8 - 16*s12^2*p4sq^3*eps*r5*r8 - 9*s12^2*p4sq^2*s13^3*eps^2*r5*r8 - 15*s12^2*p4sq^2*s13^3*eps*r5*r8
        + 306*s12^2*p4sq^2*s13^2*eps^2*r5*r8 - 224*s12^2*p4sq^2*s13^2*eps*r5*r8 + 144*s12^2*p4sq^2*s13*eps^2*r5*r8
        - 144*s12^2*p4sq^2*s13*eps*r5*r8 - 115/2*s12^2*p4sq*s13^3*eps^2*r5*r8 + 77/2*s12^2*p4sq*s13^3*eps*r5*r8
        - 108*s12^2*p4sq*s13^2*eps^2*r5*r8 + 170*s12^2*p4sq*s13^2*eps*r5*r8 + 24*s12^2*p4sq*s13*eps^2*r5*r8 + 24*s12^2*p4sq*s13*eps*r5*r8
        + 12*s12^2*s13^3*eps^2*r5*r8 - 20*s12^2*s13^3*eps*r5*r8 - 32*s12^2*s13^2*eps^2*r5*r8 - 24*s12^2*s13^2*eps*r5*r8
        - 2*s12*p4sq^5*s13^2*eps^2*r5*r8 + 12*s12*p4sq^5*s13*eps*r5*r8 + s12*p4sq^4*s13^3*eps^2*r5*r8 + 18*s12*p4sq^4*s13^2*eps^2*r5*r8
        - 22*s12*p4sq^4*s13^2*eps*r5*r8 + 8*s12*p4sq^4*s13*eps^2*r5*r8 - 76*s12*p4sq^4*s13*eps*r5*r8 - 15/2*s12*p4sq^3*s13^3*eps^2*r5*r8
        + 41/4*s12*p4sq^3*s13^3*eps*r5*r8 - 62*s12*p4sq^3*s13^2*eps^2*r5*r8 + 139*s12*p4sq^3*s13^2*eps*r5*r8 - 16*s12*p4sq^3*s13*eps^2*r5*r8
        + 76*s12*p4sq^3*s13*eps*r5*r8 + 25*s12*p4sq^2*s13^3*eps^2*r5*r8 - 261/4*s12*p4sq^2*s13^3*eps*r5*r8 + 22*s12*p4sq^2*s13^2*eps^2*r5*r8
        - 137*s12*p4sq^2*s13^2*eps*r5*r8 - 8*s12*p4sq^2*s13*eps^2*r5*r8 - 12*s12*p4sq^2*s13*eps*r5*r8 + 2*s12*p4sq*s13^3*eps^2*r5*r8
        + 67*s12*p4sq*s13^3*eps*r5*r8 + 40*s12*p4sq*s13^2*eps^2*r5*r8 + 20*s12*p4sq*s13^2*eps*r5*r8 - 16*s12*s13^3*eps^2*r5*r8
        - 12*s12*s13^3*eps*r5*r8 - 1/2*p4sq^4*s13^3*eps^2*r5*r8 + p4sq^4*s13^2*eps*r5*r8 + 9/2*p4sq^3*s13^3*eps^2*r5*r8
        - p4sq^3*s13^3*eps*r5*r8 + 2*p4sq^3*s13^2*eps^2*r5*r8 - 5*p4sq^3*s13^2*eps*r5*r8 - 14*p4sq^2*s13^3*eps^2*r5*r8
        + 5*p4sq^2*s13^3*eps*r5*r8 - 8*p4sq^2*s13^2*eps^2*r5*r8 + 4*p4sq^2*s13^2*eps*r5*r8 + 16*p4sq*s13^3*eps^2*r5*r8
        - 4*p4sq*s13^3*eps*r5*r8)/((s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13 - 4*s12^2 +
        4*s12*p4sq - 2*s12*s13 + s13)^2*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13
        - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13)), B48: (-1/2*s12^4*s13^2*eps^2*r1*r5*r7
        - 4*s12^4*s13*eps^2*r1*r5*r7 + 24*s12^4*eps^2*r1*r5*r7 + 1/2*s12^3*p4sq*s13^2*eps^2*r1*r5*r7 - 8*s12^3*p4sq*s13*eps^2*r1*r5*r7
        - 72*s12^3*p4sq*eps^2*r1*r5*r7 - 9/2*s12^3*s13^2*eps^2*r1*r5*r7 + 48*s12^3*s13*eps^2*r1*r5*r7 + 8*s12^3*eps^2*r1*r5*r7
        + 1/2*s12^2*p4sq^2*s13^2*eps^2*r1*r5*r7 + 26*s12^2*p4sq^2*s13*eps^2*r1*r5*r7 + 72*s12^2*p4sq^2*eps^2*r1*r5*r7
        - 19/2*s12^2*p4sq*s13^2*eps^2*r1*r5*r7 - 114*s12^2*p4sq*s13*eps^2*r1*r5*r7 - 16*s12^2*p4sq*eps^2*r1*r5*r7
        + 24*s12^2*s13^2*eps^2*r1*r5*r7 + 16*s12^2*s13*eps^2*r1*r5*r7 - 1/2*s12*p4sq^3*s13^2*eps^2*r1*r5*r7 - 16*s12*p4sq^3*s13*eps^2*r1*r5*r7
        - 24*s12*p4sq^3*eps^2*r1*r5*r7 + 33/2*s12*p4sq^2*s13^2*eps^2*r1*r5*r7 + 80*s12*p4sq^2*s13*eps^2*r1*r5*r7
        + 8*s12*p4sq^2*eps^2*r1*r5*r7 - 40*s12*p4sq*s13^2*eps^2*r1*r5*r7 - 24*s12*p4sq*s13*eps^2*r1*r5*r7 + 8*s12*s13^2*eps^2*r1*r5*r7
        + 2*p4sq^4*s13*eps^2*r1*r5*r7 - 5/2*p4sq^3*s13^2*eps^2*r1*r5*r7 - 14*p4sq^3*s13*eps^2*r1*r5*r7 + 16*p4sq^2*s13^2*eps^2*r1*r5*r7
        + 8*p4sq^2*s13*eps^2*r1*r5*r7 - 8*p4sq*s13^2*eps^2*r1*r5*r7)/((s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq
        - 4*s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2
        + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13)), B49: (4*s12^2*p4sq*s13^2*eps^2
        - 32*s12^2*p4sq*s13*eps^2 + 64*s12^2*p4sq*eps^2 - 8*s12*p4sq^2*s13^2*eps^2 - 16*s12*p4sq^2*s13*eps^2 - 64*s12*p4sq^2*eps^2
        + 16*s12*p4sq*s13^2*eps^2 + 192*s12*p4sq*s13*eps^2 + 4*p4sq^3*s13^2*eps^2 + 16*p4sq^3*s13*eps^2 - 48*p4sq^2*s13^2*eps^2
        - 64*p4sq^2*s13*eps^2 + 128*p4sq*s13^2*eps^2)/((p4sq - s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2)*(s13)), B50: (-s12^3*p4sq*s13^3*eps^2 + 12*s12^3*p4sq*s13^2*eps^2 - 48*s12^3*p4sq*s13*eps^2
        + 64*s12^3*p4sq*eps^2 - s12^3*s13^4*eps^2 + 12*s12^3*s13^3*eps^2 - 48*s12^3*s13^2*eps^2 + 64*s12^3*s13*eps^2
        + 4*s12^2*p4sq^2*s13^3*eps^2 - 16*s12^2*p4sq^2*s13^2*eps^2 + 32*s12^2*p4sq^2*s13*eps^2 - 128*s12^2*p4sq^2*eps^2
        - 8*s12^2*p4sq*s13^3*eps^2 + 128*s12^2*p4sq*s13*eps^2 + 8*s12^2*s13^4*eps^2 - 96*s12^2*s13^3*eps^2 + 256*s12^2*s13^2*eps^2
        - 5*s12*p4sq^3*s13^3*eps^2 + 32*s12*p4sq^3*s13*eps^2 + 64*s12*p4sq^3*eps^2 + 3*s12*p4sq^2*s13^4*eps^2 +
        28*s12*p4sq^2*s13^3*eps^2 - 256*s12*p4sq^2*s13*eps^2 - 4*s12*p4sq*s13^4*eps^2 - 80*s12*p4sq*s13^3*eps^2
        - 48*s12*s13^4*eps^2 + 320*s12*s13^3*eps^2 + 2*p4sq^4*s13^3*eps^2 + 4*p4sq^4*s13^2*eps^2 - 16*p4sq^4*s13*eps^2
        - 2*p4sq^3*s13^4*eps^2 - 32*p4sq^3*s13^3*eps^2 + 16*p4sq^3*s13^2*eps^2 + 64*p4sq^3*s13*eps^2 + 28*p4sq^2*s13^4*eps^2
        + 112*p4sq^2*s13^3*eps^2 - 128*p4sq^2*s13^2*eps^2 - 112*p4sq*s13^4*eps^2 - 64*p4sq*s13^3*eps^2 + 128*s13^4*eps^2)/((p4sq
        - s13)*(s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2
        + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13 - 4)*(s13)),
      B51: (s12^2*s13^2*eps^2*r3*r4 - 8*s12^2*s13*eps^2*r3*r4 + 16*s12^2*eps^2*r3*r4 - 2*s12*p4sq*s13^2*eps^2*r3*r4
        + 4*s12*p4sq*s13*eps^2*r3*r4 - 48*s12*p4sq*eps^2*r3*r4 - 4*s12*s13^2*eps^2*r3*r4 + 80*s12*s13*eps^2*r3*r4
        + p4sq^2*s13^2*eps^2*r3*r4 + 4*p4sq^2*s13*eps^2*r3*r4 + 32*p4sq^2*eps^2*r3*r4 - 12*p4sq*s13^2*eps^2*r3*r4
        - 80*p4sq*s13*eps^2*r3*r4 + 64*s13^2*eps^2*r3*r4)/((s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2
        - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 -
        8*p4sq*s13^2 + 16*s13^2)*(s13 - 4)), B52: (2*s12^3*s13^3*eps^2*r5*r6 + 1/2*s12^3*s13^3*eps*r5*r6 - 24*s12^3*s13^2*eps^2*r5*r6
        - 6*s12^3*s13^2*eps*r5*r6 + 96*s12^3*s13*eps^2*r5*r6 + 24*s12^3*s13*eps*r5*r6 - 128*s12^3*eps^2*r5*r6 -
        32*s12^3*eps*r5*r6 - 5*s12^2*p4sq*s13^3*eps^2*r5*r6 - s12^2*p4sq*s13^3*eps*r5*r6 + 44*s12^2*p4sq*s13^2*eps^2*r5*r6
        + 8*s12^2*p4sq*s13^2*eps*r5*r6 - 144*s12^2*p4sq*s13*eps^2*r5*r6 - 32*s12^2*p4sq*s13*eps*r5*r6 + 192*s12^2*p4sq*eps^2*r5*r6
        + 64*s12^2*p4sq*eps*r5*r6 - 16*s12^2*s13^3*eps^2*r5*r6 - 4*s12^2*s13^3*eps*r5*r6 + 160*s12^2*s13^2*eps^2*r5*r6
        + 48*s12^2*s13^2*eps*r5*r6 - 384*s12^2*s13*eps^2*r5*r6 - 128*s12^2*s13*eps*r5*r6 + 4*s12*p4sq^2*s13^3*eps^2*r5*r6
        + 1/2*s12*p4sq^2*s13^3*eps*r5*r6 - 28*s12*p4sq^2*s13^2*eps^2*r5*r6 - 4*s12*p4sq^2*s13^2*eps*r5*r6 + 32*s12*p4sq^2*s13*eps^2*r5*r6
        - 64*s12*p4sq^2*eps^2*r5*r6 - 32*s12*p4sq^2*eps*r5*r6 - 4*s12*p4sq*s13^3*eps^2*r5*r6 - 2*s12*p4sq*s13^3*eps*r5*r6
        - 32*s12*p4sq*s13^2*eps^2*r5*r6 + 448*s12*p4sq*s13*eps^2*r5*r6 + 160*s12*p4sq*s13*eps*r5*r6 + 64*s12*s13^3*eps^2*r5*r6
        + 24*s12*s13^3*eps*r5*r6 - 384*s12*s13^2*eps^2*r5*r6 - 160*s12*s13^2*eps*r5*r6 - p4sq^3*s13^3*eps^2*r5*r6
        + 8*p4sq^3*s13^2*eps^2*r5*r6 + 2*p4sq^3*s13^2*eps*r5*r6 + 16*p4sq^3*s13*eps^2*r5*r6 + 8*p4sq^3*s13*eps*r5*r6
        + 4*p4sq^2*s13^3*eps^2*r5*r6 - 2*p4sq^2*s13^3*eps*r5*r6 - 96*p4sq^2*s13^2*eps^2*r5*r6 - 32*p4sq^2*s13^2*eps*r5*r6
        - 64*p4sq^2*s13*eps^2*r5*r6 - 32*p4sq^2*s13*eps*r5*r6 + 32*p4sq*s13^3*eps^2*r5*r6 + 24*p4sq*s13^3*eps*r5*r6
        + 256*p4sq*s13^2*eps^2*r5*r6 + 96*p4sq*s13^2*eps*r5*r6 - 128*s13^3*eps^2*r5*r6 - 64*s13^3*eps*r5*r6)/((s12
        - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2
        + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13 - 4)^2*(s13)),
      B53: (-2*s12^2*s13*eps^2*r3*r4 - 24*s12^2*eps^2*r3*r4 + 4*s12*p4sq*s13*eps^2*r3*r4 + 40*s12*p4sq*eps^2*r3*r4
        - 24*s12*s13*eps^2*r3*r4 - 2*p4sq^2*s13*eps^2*r3*r4 - 16*p4sq^2*eps^2*r3*r4 + 24*p4sq*s13*eps^2*r3*r4)/((s12
        - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2
        + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)), B62: (-3/4*s12^4*s13^2*eps
        - 1/4*s12^4*s13^2 - 4*s12^4*s13*eps^2 + 16*s12^4*eps^2 + 12*s12^4*eps + 4*s12^4 + 3/2*s12^3*p4sq*s13^2*eps^2
        + 13/4*s12^3*p4sq*s13^2*eps + 3/4*s12^3*p4sq*s13^2 - 14*s12^3*p4sq*s13*eps - 2*s12^3*p4sq*s13 - 40*s12^3*p4sq*eps^2
        - 20*s12^3*p4sq*eps - 12*s12^3*p4sq - 4*s12^3*s13^2*eps^2 + 32*s12^3*s13*eps^2 + 24*s12^3*s13*eps + 8*s12^3*s13
        - 11/2*s12^2*p4sq^2*s13^2*eps^2 - 19/4*s12^2*p4sq^2*s13^2*eps - 3/4*s12^2*p4sq^2*s13^2 - 2*s12^2*p4sq^2*s13*eps^2
        + 25*s12^2*p4sq^2*s13*eps + 5*s12^2*p4sq^2*s13 + 48*s12^2*p4sq^2*eps^2 + 4*s12^2*p4sq^2*eps + 12*s12^2*p4sq^2
        + 2*s12^2*p4sq*s13^2*eps^2 - 9*s12^2*p4sq*s13^2*eps - s12^2*p4sq*s13^2 + 24*s12^2*p4sq*s13*eps^2 - 4*s12^2*p4sq*s13*eps
        - 20*s12^2*p4sq*s13 + 16*s12^2*s13^2*eps^2 + 12*s12^2*s13^2*eps + 4*s12^2*s13^2 + 13/2*s12*p4sq^3*s13^2*eps^2
        + 11/4*s12*p4sq^3*s13^2*eps + 1/4*s12*p4sq^3*s13^2 + 16*s12*p4sq^3*s13*eps^2 - 14*s12*p4sq^3*s13*eps - 4*s12*p4sq^3*s13
        - 24*s12*p4sq^3*eps^2 + 4*s12*p4sq^3*eps - 4*s12*p4sq^3 - 28*s12*p4sq^2*s13^2*eps^2 + 2*s12*p4sq^2*s13^2
        - 96*s12*p4sq^2*s13*eps^2 - 8*s12*p4sq^2*s13*eps + 16*s12*p4sq^2*s13 + 64*s12*p4sq*s13^2*eps^2 + 16*s12*p4sq*s13^2*eps
        - 8*s12*p4sq*s13^2 - 5/2*p4sq^4*s13^2*eps^2 - 1/2*p4sq^4*s13^2*eps - 10*p4sq^4*s13*eps^2 + 3*p4sq^4*s13*eps
        + p4sq^4*s13 + 30*p4sq^3*s13^2*eps^2 + p4sq^3*s13^2*eps - p4sq^3*s13^2 + 40*p4sq^3*s13*eps^2 - 12*p4sq^3*s13*eps
        - 4*p4sq^3*s13 - 80*p4sq^2*s13^2*eps^2 + 4*p4sq^2*s13^2*eps + 4*p4sq^2*s13^2)/((s12 - p4sq + s13)*(s12*s13
        - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2
        + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13)), B63: (-s12^4*s13^3*eps - 5/4*s12^4*s13^3
        + 4*s12^4*s13^2*eps + 7*s12^4*s13^2 + 16*s12^4*s13*eps + 4*s12^4*s13 - 64*s12^4*eps - 48*s12^4 + 7/2*s12^3*p4sq*s13^3*eps
        + 15/4*s12^3*p4sq*s13^3 - 6*s12^3*p4sq*s13^2*eps - 24*s12^3*p4sq*s13^2 - 56*s12^3*p4sq*s13*eps + 12*s12^3*p4sq*s13
        + 96*s12^3*p4sq*eps + 96*s12^3*p4sq - s12^3*s13^4 + 4*s12^3*s13^3*eps + 19*s12^3*s13^3 + 32*s12^3*s13^2*eps
        - 40*s12^3*s13^2 - 192*s12^3*s13*eps - 80*s12^3*s13 - 9/2*s12^2*p4sq^2*s13^3*eps - 15/4*s12^2*p4sq^2*s13^3
        - 2*s12^2*p4sq^2*s13^2*eps + 32*s12^2*p4sq^2*s13^2 + 56*s12^2*p4sq^2*s13*eps - 24*s12^2*p4sq^2*s13 - 32*s12^2*p4sq^2*eps
        - 48*s12^2*p4sq^2 + 2*s12^2*p4sq*s13^4 + 8*s12^2*p4sq*s13^3*eps - 27*s12^2*p4sq*s13^3 - 32*s12^2*p4sq*s13^2*eps
        + 64*s12^2*p4sq*s13^2 + 256*s12^2*p4sq*s13*eps + 48*s12^2*p4sq*s13 + 12*s12^2*s13^4 + 16*s12^2*s13^3*eps
        - 92*s12^2*s13^3 - 192*s12^2*s13^2*eps + 48*s12^2*s13^2 + 5/2*s12*p4sq^3*s13^3*eps + 5/4*s12*p4sq^3*s13^3
        + 6*s12*p4sq^3*s13^2*eps - 20*s12*p4sq^3*s13^2 - 16*s12*p4sq^3*s13*eps + 8*s12*p4sq^3*s13 - s12*p4sq^2*s13^4
        - 20*s12*p4sq^2*s13^3*eps + 17*s12*p4sq^2*s13^3 - 16*s12*p4sq^2*s13^2*eps + 32*s12*p4sq^2*s13^2 - 64*s12*p4sq^2*s13*eps
        + 32*s12*p4sq^2*s13 + 24*s12*p4sq*s13^3*eps + 20*s12*p4sq*s13^3 + 224*s12*p4sq*s13^2*eps - 192*s12*p4sq*s13^2
        - 48*s12*s13^4 - 64*s12*s13^3*eps + 144*s12*s13^3 - 1/2*p4sq^4*s13^3*eps - 2*p4sq^4*s13^2*eps + 5*p4sq^4*s13^2
        + 8*p4sq^3*s13^3*eps - 9*p4sq^3*s13^3 + 16*p4sq^3*s13^2*eps - 40*p4sq^3*s13^2 + 4*p4sq^2*s13^4 - 40*p4sq^2*s13^3*eps
        + 72*p4sq^2*s13^3 - 32*p4sq^2*s13^2*eps + 80*p4sq^2*s13^2 - 32*p4sq*s13^4 + 64*p4sq*s13^3*eps - 144*p4sq*s13^3
        + 64*s13^4)/((s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2
        - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13)),
      B64: (1/4*s12^3*s13^2*eps*r1*r3*r4*r5*r7 - 16*s12^3*s13*eps^2*r1*r3*r4*r5*r7 - 10*s12^3*s13*eps*r1*r3*r4*r5*r7
        + 4*s12^3*eps*r1*r3*r4*r5*r7 - 1/2*s12^2*p4sq*s13^2*eps^2*r1*r3*r4*r5*r7 - 1/2*s12^2*p4sq*s13^2*eps*r1*r3*r4*r5*r7
        + 32*s12^2*p4sq*s13*eps^2*r1*r3*r4*r5*r7 + 20*s12^2*p4sq*s13*eps*r1*r3*r4*r5*r7 + 8*s12^2*p4sq*eps^2*r1*r3*r4*r5*r7
        - 8*s12^2*p4sq*eps*r1*r3*r4*r5*r7 - 16*s12^2*s13^2*eps^2*r1*r3*r4*r5*r7 - 10*s12^2*s13^2*eps*r1*r3*r4*r5*r7
        + 8*s12^2*s13*eps*r1*r3*r4*r5*r7 + s12*p4sq^2*s13^2*eps^2*r1*r3*r4*r5*r7 + 1/4*s12*p4sq^2*s13^2*eps*r1*r3*r4*r5*r7
        - 18*s12*p4sq^2*s13*eps^2*r1*r3*r4*r5*r7 - 13*s12*p4sq^2*s13*eps*r1*r3*r4*r5*r7 - 8*s12*p4sq^2*eps^2*r1*r3*r4*r5*r7
        + 4*s12*p4sq^2*eps*r1*r3*r4*r5*r7 + 14*s12*p4sq*s13^2*eps^2*r1*r3*r4*r5*r7 + 9*s12*p4sq*s13^2*eps*r1*r3*r4*r5*r7
        + 8*s12*p4sq*s13*eps^2*r1*r3*r4*r5*r7 + 4*s12*p4sq*s13*eps*r1*r3*r4*r5*r7 + 4*s12*s13^2*eps*r1*r3*r4*r5*r7
        - 1/2*p4sq^3*s13^2*eps^2*r1*r3*r4*r5*r7 + 2*p4sq^3*s13*eps^2*r1*r3*r4*r5*r7 + 3*p4sq^3*s13*eps*r1*r3*r4*r5*r7
        + 2*p4sq^2*s13^2*eps^2*r1*r3*r4*r5*r7 - 3*p4sq^2*s13^2*eps*r1*r3*r4*r5*r7 - 8*p4sq^2*s13*eps^2*r1*r3*r4*r5*r7
        - 12*p4sq^2*s13*eps*r1*r3*r4*r5*r7 + 12*p4sq*s13^2*eps*r1*r3*r4*r5*r7)/((s12 - p4sq + s13)*(s12)*(s12*s13
        - 4*s12 + 4*p4sq - 4*s13)^2*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 -
        8*s12*s13^2 + 32*s12*s13 + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13)), B65: (1/2*s12^3*s13^2*eps - 8*s12^3*s13*eps^2
        - 8*s12^3*s13*eps + 32*s12^3*eps^2 + 24*s12^3*eps - s12^2*p4sq*s13^2*eps^2 - s12^2*p4sq*s13^2*eps + 8*s12^2*p4sq*s13*eps^2
        + 12*s12^2*p4sq*s13*eps - 48*s12^2*p4sq*eps^2 - 48*s12^2*p4sq*eps - 8*s12^2*s13^2*eps^2 - 8*s12^2*s13^2*eps
        + 64*s12^2*s13*eps^2 + 48*s12^2*s13*eps + 2*s12*p4sq^2*s13^2*eps^2 + 1/2*s12*p4sq^2*s13^2*eps + 4*s12*p4sq^2*s13*eps^2
        - 6*s12*p4sq^2*s13*eps + 16*s12*p4sq^2*eps^2 + 24*s12*p4sq^2*eps - 4*s12*p4sq*s13^2*eps^2 + 2*s12*p4sq*s13^2*eps
        - 80*s12*p4sq*s13*eps^2 - 40*s12*p4sq*s13*eps + 32*s12*s13^2*eps^2 + 24*s12*s13^2*eps - p4sq^3*s13^2*eps^2
        - 4*p4sq^3*s13*eps^2 + 2*p4sq^3*s13*eps + 12*p4sq^2*s13^2*eps^2 - 2*p4sq^2*s13^2*eps + 16*p4sq^2*s13*eps^2
        - 8*p4sq^2*s13*eps - 32*p4sq*s13^2*eps^2 + 8*p4sq*s13^2*eps)/((s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq
        - 4*s13)*(s12^2*s13^2 - 8*s12^2*s13 + 16*s12^2 - 2*s12*p4sq*s13^2 + 8*s12*p4sq*s13 - 8*s12*s13^2 + 32*s12*s13
        + p4sq^2*s13^2 - 8*p4sq*s13^2 + 16*s13^2)*(s13))}
    B64: {B47: (-1/2*p4sq*eps*r1*r3*r4*r7*r8 + 1/2*eps*r1*r3*r4*r7*r8)/((s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq
        - 4*s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)), B52: (-eps*r1*r3*r4*r6*r7)/((s12 - p4sq
        + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13 - 4)), B62: (-3/2*s12*eps*r1*r3*r4*r5*r7 - 1/2*s12*r1*r3*r4*r5*r7
        + 5/2*p4sq*eps*r1*r3*r4*r5*r7 + 1/2*p4sq*r1*r3*r4*r5*r7)/((s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq -
        4*s13)*(s13)), B63: (-1/2*s12*s13*r1*r3*r4*r5*r7 - 6*s12*r1*r3*r4*r5*r7 + 1/2*p4sq*s13*r1*r3*r4*r5*r7 +
        4*p4sq*r1*r3*r4*r5*r7 - 6*s13*r1*r3*r4*r5*r7)/((s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)),
      B64: (-s12^2*eps + s12*p4sq*eps + 1/2*p4sq^2*eps - 2*p4sq*eps)/((s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq
        - 4*s13)), B65: (eps*r1*r3*r4*r5*r7)/((s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13))}
    B65: {B47: (1/4*s12^2*eps*r5*r8 - 1/8*s12*p4sq*eps*r5*r8 + 1/8*s12*eps*r5*r8 - 1/8*p4sq^2*eps*r5*r8 - 1/8*p4sq*eps*r5*r8)/((s12
        - p4sq + s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s13)), B52: (-3/4*s12*eps*r5*r6 + 3/4*p4sq*eps*r5*r6
        - s13*eps*r5*r6)/((s12 - p4sq + s13)*(s13 - 4)*(s13)), B62: (-3/8*s12^2*eps - 1/8*s12^2 + s12*p4sq*eps +
        1/4*s12*p4sq - 5/8*p4sq^2*eps - 1/8*p4sq^2)/((s12 - p4sq + s13)*(s13)), B63: (-1/8*s12^2*s13 + 3/2*s12^2
        + 1/4*s12*p4sq*s13 - 3/2*s12*p4sq + 3/2*s12*s13 - 1/8*p4sq^2*s13 + 1/2*p4sq*s13)/((s12 - p4sq + s13)*(s13)),
      B64: (1/8*s12*eps*r1*r3*r4*r5*r7 - 1/8*p4sq*eps*r1*r3*r4*r5*r7)/((s12 - p4sq + s13)*(s12)*(s12*s13 - 4*s12
        + 4*p4sq - 4*s13)*(s13))}
    B69: {B62: (-2*s12*p4sq*eps + s12*s13*eps - p4sq*s13*eps)/((p4sq - s13)*(s13))}
    B70: {B62: (s12^2*eps*r5*r6 - 2*s12*p4sq*eps*r5*r6 - s12*s13*eps*r5*r6 + 8*s12*eps*r5*r6 + p4sq^2*eps*r5*r6
        + p4sq*s13*eps*r5*r6 - 8*p4sq*eps*r5*r6)/((s12 - p4sq + s13)*(s13 - 4)*(s13))}
    B71: {B47: (s12^2*eps*r6*r8 - 1/2*s12*p4sq*eps*r6*r8 + s12*s13*eps*r6*r8 - 3/2*s12*eps*r6*r8 - 1/2*p4sq^2*eps*r6*r8
        + 7/2*p4sq*eps*r6*r8 - s13*eps*r6*r8 - 2*eps*r6*r8)/((s12 - p4sq + s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq
        - 2*s12*s13 + s13)*(s13 - 4)), B62: (1/2*s12^2*eps*r5*r6 + 1/2*s12^2*r5*r6 - 2*s12*p4sq*eps*r5*r6 - s12*p4sq*r5*r6
        + s12*s13*eps*r5*r6 - 2*s12*eps*r5*r6 + 2*s12*r5*r6 + 3/2*p4sq^2*eps*r5*r6 + 1/2*p4sq^2*r5*r6 - p4sq*s13*eps*r5*r6
        - 2*p4sq*eps*r5*r6 - 2*p4sq*r5*r6)/((s12 - p4sq + s13)*(s13 - 4)*(s13)), B63: (1/2*s12^2*s13*r5*r6 - 2*s12^2*r5*r6
        - s12*p4sq*s13*r5*r6 + 2*s12*p4sq*r5*r6 + 8*s12*r5*r6 + 1/2*p4sq^2*s13*r5*r6 - 4*p4sq*s13*r5*r6 + 8*s13*r5*r6)/((s12
        - p4sq + s13)*(s13 - 4)*(s13)), B64: (1/2*s12*eps*r1*r3*r4*r6*r7 - 1/2*p4sq*eps*r1*r3*r4*r6*r7 + 2*eps*r1*r3*r4*r6*r7)/((s12
        - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13 - 4)), B65: (s12*eps*r5*r6 - p4sq*eps*r5*r6
        + 2*s13*eps*r5*r6 - 4*eps*r5*r6)/((s12 - p4sq + s13)*(s13 - 4)*(s13))}
    B72: {B62: (-3*s12^2*p4sq*s13*eps*r1*r6*r7 + 8*s12^2*p4sq*eps*r1*r6*r7 + 2*s12^2*s13^2*eps*r1*r6*r7 - 4*s12^2*s13*eps*r1*r6*r7
        + 4*s12*p4sq^2*s13*eps*r1*r6*r7 - 16*s12*p4sq^2*eps*r1*r6*r7 - 5*s12*p4sq*s13^2*eps*r1*r6*r7 + 16*s12*p4sq*s13*eps*r1*r6*r7
        + 4*s12*s13^2*eps*r1*r6*r7 - p4sq^3*s13*eps*r1*r6*r7 + 8*p4sq^3*eps*r1*r6*r7 + p4sq^2*s13^2*eps*r1*r6*r7
        - 12*p4sq^2*s13*eps*r1*r6*r7 + 4*p4sq*s13^2*eps*r1*r6*r7)/((p4sq - s13)*(s12 - p4sq + s13)*(s12*s13 - 4*s12
        + 4*p4sq - 4*s13)*(s13 - 4)*(s13))}
outputs:
  J1: B1
  J2: ((-1/2)/((s12)))*B2 + ((1/2*r1*r2)/((s12 - 4)*(s12)))*B3
  J3: ((1)/((s12)))*B2
  J4: ((r3*r4)/((p4sq - 4)*(p4sq)))*B4
  J5: ((r5*r6)/((s13 - 4)*(s13)))*B5
  J6: ((-1/2)/((p4sq)))*B6 + ((1/2*r3*r4)/((p4sq - 4)*(p4sq)))*B7
  J7: ((1)/((p4sq)))*B6
  J8: ((1)/((s13)))*B8
  J9: ((-1/2)/((s13)))*B8 + ((r5*r6)/((s13 - 4)*(s13)))*B9
  J10: ((1)/((s12 - p4sq)))*B10
  J11: ((1/4)/((s12 - p4sq)))*B2 + ((1)/((s12 - p4sq)))*B11
  J12: ((1/2*s12^2 - 1/2*s12*p4sq - s12 + 1/2*p4sq)/((s12 - p4sq)*(s12^2 - s12*p4sq + p4sq)))*B2 + ((3/2*s12^2 -
    3/2*s12*p4sq + 3/2*s12 + 3/2*p4sq)/((s12 - p4sq)*(s12^2 - s12*p4sq + p4sq)))*B10 + ((-s12^2 + s12*p4sq - s12
    - p4sq)/((s12 - p4sq)*(s12^2 - s12*p4sq + p4sq)))*B11 + ((s12*p4sq*r3*r4 - 2*s12*r3*r4 - p4sq*r3*r4)/((p4sq
    - 4)*(p4sq)*(s12^2 - s12*p4sq + p4sq)))*B12
  J13: ((1)/((s12)))*B13
  J14: ((1)/((p4sq - s13)))*B14
  J15: ((1)/((s13)))*B15
  J16: ((1/2)/((s13)))*B15 + ((1)/((s13)))*B16
  J17: ((1)/((s13)))*B15 + ((-1)/((s13)))*B16 + ((r5*r6)/((s13 - 4)*(s13)))*B17
  J18: ((1)/((s12 - p4sq)))*B18
  J19: ((1)/((p4sq - s13)))*B19
  J20: ((1)/((p4sq - s13)))*B20
  J21: ((1/4)/((p4sq - s13)))*B20 + ((1)/((p4sq - s13)))*B21
  J22: ((-3/4)/((p4sq*s13 - p4sq - s13^2)))*B8 + ((-5/4)/((p4sq*s13 - p4sq - s13^2)))*B20 + ((1)/((p4sq*s13 - p4sq
    - s13^2)))*B21 + ((p4sq*r3*r4 - 2*s13*r3*r4)/((p4sq - 4)*(p4sq)*(p4sq*s13 - p4sq - s13^2)))*B22
  J23: ((1)/((p4sq - s13)))*B23
  J24: ((-3/4)/((p4sq - s13)))*B6 + ((3/2)/((p4sq - s13)))*B23 + ((1)/((p4sq - s13)))*B24
  J25: ((3/2)/((p4sq - s13)))*B6 + ((-p4sq^2 + p4sq*s13 - p4sq - s13)/((p4sq - s13)*(p4sq^2 - p4sq*s13 + s13)))*B24
    + ((p4sq*s13*r5*r6 - 2*p4sq*r5*r6 - s13*r5*r6)/((p4sq^2 - p4sq*s13 + s13)*(s13 - 4)*(s13)))*B25
  J26: ((1)/((s13)))*B26
  J27: ((r3*r4*r5*r6)/((p4sq - 4)*(p4sq)*(s13 - 4)*(s13)))*B27
  J28: ((1)/((s13 - 4)*(s13)))*B28
  J29: ((r9)/((s12^2*s13^2 - 4*s12^2*s13 + 2*s12*p4sq*s13 - 2*s12*s13^2 + p4sq^2 - 2*p4sq*s13 + s13^2)))*B30
  J30: ((-r9)/((s12^2*s13^2 - 4*s12^2*s13 + 2*s12*p4sq*s13 - 2*s12*s13^2 + p4sq^2 - 2*p4sq*s13 + s13^2)))*B30 +
    ((r1*r5*r7)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B31
  J31: ((1)/((p4sq - s13)))*B14 + ((1)/((p4sq - s13)))*B29 + ((-r9)/((s12^2*s13^2 - 4*s12^2*s13 + 2*s12*p4sq*s13
    - 2*s12*s13^2 + p4sq^2 - 2*p4sq*s13 + s13^2)))*B30
  J32: ((1)/((s12 - p4sq)))*B32
  J33: ((r3*r4)/((p4sq - 4)*(p4sq)*(s12 - p4sq)))*B33
  J34: ((-eps^2)/((s12 - p4sq + s13)))*B1 + ((-4*s12^2*eps + 1/2*s12^2 + 4*s12*p4sq*eps - 1/2*s12*p4sq - 4*s12*s13*eps
    - 1/2*s12*s13 + 4*s12*eps + s12 - 4*p4sq*eps - p4sq + 4*s13*eps + s13)/((s12 - p4sq + s13)^3))*B2 + ((eps*r1*r2)/((s12
    - p4sq + s13)^2))*B3 + ((2*s12^2*p4sq*eps - 1/2*s12^2*p4sq + 1/2*s12^2*s13 - 2*s12^2*eps + 1/2*s12*p4sq^2 -
    s12*p4sq - 1/2*s12*s13^2 + s12*s13 - 2*p4sq^3*eps + 4*p4sq^2*s13*eps + 2*p4sq^2*eps + p4sq^2 - 2*p4sq*s13^2*eps
    - 4*p4sq*s13*eps - 2*p4sq*s13 + 2*s13^2*eps + s13^2)/((p4sq - s13)*(s12 - p4sq + s13)^3))*B6 + ((-1/2*s12*eps*r3*r4
    - 1/2*p4sq*eps*r3*r4 + 1/2*s13*eps*r3*r4)/((p4sq - s13)*(s12 - p4sq + s13)^2))*B7 + ((2*s12^2*p4sq*s13*eps +
    1/2*s12^2*p4sq*s13 - 2*s12^2*p4sq*eps - 4*s12^2*s13^2*eps - 1/2*s12^2*s13^2 + 4*s12^2*s13*eps - 4*s12*p4sq^2*s13*eps
    - 1/2*s12*p4sq^2*s13 + 4*s12*p4sq^2*eps + 8*s12*p4sq*s13^2*eps - 8*s12*p4sq*s13*eps + s12*p4sq*s13 - 4*s12*s13^3*eps
    + 1/2*s12*s13^3 + 4*s12*s13^2*eps - s12*s13^2 + 2*p4sq^3*s13*eps - 2*p4sq^3*eps - 4*p4sq^2*s13^2*eps + 4*p4sq^2*s13*eps
    - p4sq^2*s13 + 2*p4sq*s13^3*eps - 2*p4sq*s13^2*eps + 2*p4sq*s13^2 - s13^3)/((p4sq - s13)*(s12 - p4sq + s13)^3*(s13)))*B8
    + ((-s12*p4sq*eps*r5*r6 + 2*s12*s13*eps*r5*r6 + p4sq^2*eps*r5*r6 - p4sq*s13*eps*r5*r6)/((p4sq - s13)*(s12 -
    p4sq + s13)^2*(s13)))*B9 + ((5/6*s12^2*s13 + 2*s12^2*eps - 5/6*s12*p4sq*s13 - 4*s12*p4sq*eps - 5/6*s12*s13^2
    + 1/3*s12*s13 + 2*p4sq^2*eps - 1/3*p4sq*s13 - 2*s13^2*eps + 1/3*s13^2)/((s12 - p4sq + s13)^3*(s13)))*B13 + ((-2*s12*s13*eps
    - 2*s12*eps + 2*p4sq*eps - 2*s13*eps)/((s12 - p4sq + s13)^2*(s13)))*B18 + ((-s12^2*p4sq*s13*eps - 3/2*s12^2*p4sq*s13
    - 2*s12^2*p4sq*eps + 2*s12^2*s13^2*eps + 3/2*s12^2*s13^2 + 4*s12^2*s13*eps + 2*s12*p4sq^2*s13*eps + 3/2*s12*p4sq^2*s13
    + 4*s12*p4sq^2*eps - 4*s12*p4sq*s13^2*eps - 8*s12*p4sq*s13*eps - s12*p4sq*s13 + 2*s12*s13^3*eps - 3/2*s12*s13^3
    + 4*s12*s13^2*eps + s12*s13^2 - p4sq^3*s13*eps - 2*p4sq^3*eps + 2*p4sq^2*s13^2*eps + 4*p4sq^2*s13*eps + p4sq^2*s13
    - p4sq*s13^3*eps - 2*p4sq*s13^2*eps - 2*p4sq*s13^2 + s13^3)/((p4sq - s13)*(s12 - p4sq + s13)^3*(s13)))*B19 +
    ((2/3*s12^2 - 2/3*s12*p4sq - 2/3*s12*s13 + 2/3*s12 - 2/3*p4sq + 2/3*s13)/((s12 - p4sq + s13)^3))*B34 + ((1/2*s12^2*s13*r1*r5*r7
    - s12^2*r1*r5*r7 - 1/2*s12*p4sq*s13*r1*r5*r7 + 2*s12*p4sq*r1*r5*r7 - 1/2*s12*s13^2*r1*r5*r7 + s12*s13*r1*r5*r7
    - p4sq^2*r1*r5*r7 - p4sq*s13*r1*r5*r7 + 2*s13^2*r1*r5*r7)/((s12 - p4sq + s13)^3*(s12*s13 - 4*s12 + 4*p4sq -
    4*s13)*(s13)))*B36 + ((1/2*s12^2 - 1/2*s12*p4sq - 1/2*s12*s13 - s12 + p4sq - s13)/((s12 - p4sq + s13)^3))*B37
  J35: ((eps^2)/((s12 - p4sq + s13)))*B1 + ((2*s12^3*eps - 1/2*s12^2*p4sq + s12^2*s13 - 2*s12^2*eps - s12^2 - 2*s12*p4sq^2*eps
    + 1/2*s12*p4sq^2 + 4*s12*p4sq*s13*eps - 1/2*s12*p4sq*s13 + s12*p4sq - 2*s12*s13^2*eps - s12*s13 + 2*p4sq^2*eps
    - 4*p4sq*s13*eps + 2*s13^2*eps)/((s12 - p4sq + s13)^3*(s12)))*B2 + ((-1/2*s12*eps*r1*r2 - 1/2*p4sq*eps*r1*r2
    + 1/2*s13*eps*r1*r2)/((s12 - p4sq + s13)^2*(s12)))*B3 + ((-4*s12*p4sq*eps + 1/2*s12*p4sq - s12*s13 + 4*s12*eps
    + s12 + 4*p4sq^2*eps - 1/2*p4sq^2 - 4*p4sq*s13*eps + 1/2*p4sq*s13 - 4*p4sq*eps - p4sq + 4*s13*eps + s13)/((s12
    - p4sq + s13)^3))*B6 + ((eps*r3*r4)/((s12 - p4sq + s13)^2))*B7 + ((-2*s12^2*s13*eps + 2*s12^2*eps + 4*s12*p4sq*s13*eps
    - 1/2*s12*p4sq*s13 - 4*s12*p4sq*eps + s12*s13^2 - s12*s13 - 2*p4sq^2*s13*eps + 1/2*p4sq^2*s13 + 2*p4sq^2*eps
    - 1/2*p4sq*s13^2 + p4sq*s13 + 2*s13^3*eps - 2*s13^2*eps - s13^2)/((s12 - p4sq + s13)^3*(s13)))*B8 + ((s12*eps*r5*r6
    - p4sq*eps*r5*r6 - s13*eps*r5*r6)/((s12 - p4sq + s13)^2*(s13)))*B9 + ((-2*s12^3*eps - 5/6*s12^2*p4sq*s13 + 4*s12^2*p4sq*eps
    + 5/3*s12^2*s13^2 - 2*s12^2*s13*eps - 1/3*s12^2*s13 + 5/6*s12*p4sq^2*s13 - 2*s12*p4sq^2*eps - 5/6*s12*p4sq*s13^2
    + 4*s12*p4sq*s13*eps + 1/3*s12*p4sq*s13 - 2*s12*s13^2*eps - 1/3*s12*s13^2 - 2*p4sq^2*s13*eps + 4*p4sq*s13^2*eps
    - 2*s13^3*eps)/((s12 - p4sq + s13)^3*(s12)*(s13)))*B13 + ((s12*s13*eps + 2*s12*eps + p4sq*s13*eps - 2*p4sq*eps
    - s13^2*eps + 2*s13*eps)/((s12 - p4sq + s13)^2*(s13)))*B18 + ((s12^2*s13*eps + 2*s12^2*eps - 2*s12*p4sq*s13*eps
    + 3/2*s12*p4sq*s13 - 4*s12*p4sq*eps - 3*s12*s13^2 + s12*s13 + p4sq^2*s13*eps - 3/2*p4sq^2*s13 + 2*p4sq^2*eps
    + 3/2*p4sq*s13^2 - p4sq*s13 - s13^3*eps - 2*s13^2*eps + s13^2)/((s12 - p4sq + s13)^3*(s13)))*B19 + ((-2/3*s12*p4sq
    + 4/3*s12*s13 - 2/3*s12 + 2/3*p4sq^2 - 2/3*p4sq*s13 + 2/3*p4sq - 2/3*s13)/((s12 - p4sq + s13)^3))*B34 + ((-1/2*s12^2*p4sq*s13*r1*r5*r7
    + s12^2*p4sq*r1*r5*r7 + s12^2*s13^2*r1*r5*r7 - 3*s12^2*s13*r1*r5*r7 + 1/2*s12*p4sq^2*s13*r1*r5*r7 - 2*s12*p4sq^2*r1*r5*r7
    - 1/2*s12*p4sq*s13^2*r1*r5*r7 + 5*s12*p4sq*s13*r1*r5*r7 - 3*s12*s13^2*r1*r5*r7 + p4sq^3*r1*r5*r7 - 2*p4sq^2*s13*r1*r5*r7
    + p4sq*s13^2*r1*r5*r7)/((s12 - p4sq + s13)^3*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B36 + ((-1/2*s12*p4sq
    + s12*s13 + s12 + 1/2*p4sq^2 - 1/2*p4sq*s13 - p4sq + s13)/((s12 - p4sq + s13)^3))*B37
  J36: ((2*s12^2 - 2*s12*p4sq + s12*s13 - 4*s12 + 4*p4sq - 4*s13)/((s12 - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq
    - 4*s13)))*B2 + ((-1/2*r1*r2)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B3 + ((-2*s12*p4sq + s12*s13 + 4*s12
    + 2*p4sq^2 - 2*p4sq*s13 - 4*p4sq + 4*s13)/((p4sq - s13)*(s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B6
    + ((1/2*r3*r4)/((p4sq - s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B7 + ((2*s12*p4sq - s12*s13 - 4*s12 - 2*p4sq^2
    + 2*p4sq*s13 + 4*p4sq - 4*s13)/((p4sq - s13)*(s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B8 + ((-p4sq*r5*r6
    + 4*r5*r6)/((p4sq - s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13 - 4)))*B9 + ((-1)/((s12 - p4sq + s13)*(s12)))*B13
    + ((-s12*p4sq + 2*s12*s13 - 4*s12 + p4sq^2 - p4sq*s13 + 4*p4sq - 4*s13)/((p4sq - s13)*(s12 - p4sq + s13)*(s12*s13
    - 4*s12 + 4*p4sq - 4*s13)))*B19 + ((s12 - p4sq)/((s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B34
    + ((1/2*s12 - 1/2*p4sq)/((s12 - p4sq + s13)*(s12)*(s13)))*B35 + ((s12^2*s13*eps*r1*r5*r7 + 2*s12^2*eps*r1*r5*r7
    + s12^2*r1*r5*r7 - s12*p4sq*s13*eps*r1*r5*r7 - 4*s12*p4sq*eps*r1*r5*r7 - 2*s12*p4sq*r1*r5*r7 + 2*s12*s13*eps*r1*r5*r7
    + s12*s13*r1*r5*r7 + 2*p4sq^2*eps*r1*r5*r7 + p4sq^2*r1*r5*r7 - 2*p4sq*s13*eps*r1*r5*r7 - p4sq*s13*r1*r5*r7)/((eps)*(s12
    - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)^2*(s13)))*B36
  J37: ((-2*s12*p4sq + s12*s13 + 4*s12 + 2*p4sq^2 - 2*p4sq*s13 - 4*p4sq + 4*s13)/((s12 - p4sq + s13)*(s12 - p4sq)*(s12*s13
    - 4*s12 + 4*p4sq - 4*s13)))*B2 + ((1/2*p4sq*r1*r2 - 2*r1*r2)/((s12 - 4)*(s12 - p4sq)*(s12*s13 - 4*s12 + 4*p4sq
    - 4*s13)))*B3 + ((2*s12*p4sq - s12*s13 - 4*s12 - 2*p4sq^2 + 2*p4sq*s13 + 4*p4sq - 4*s13)/((s12 - p4sq + s13)*(s12
    - p4sq)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B6 + ((-1/2*r3*r4)/((s12 - p4sq)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B7
    + ((s12*s13 - 4*s12 - 2*p4sq*s13 + 4*p4sq + 2*s13^2 - 4*s13)/((s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq -
    4*s13)*(s13)))*B8 + ((-r5*r6)/((s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B9 + ((-1)/((s12 - p4sq + s13)*(s13)))*B13
    + ((1)/((s12 - p4sq)*(s13)))*B18 + ((s12*s13 - 4*s12 + p4sq*s13 + 4*p4sq - s13^2 - 4*s13)/((s12 - p4sq + s13)*(s12*s13
    - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B19 + ((-p4sq + s13)/((s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B34
    + ((1/2*p4sq - 1/2*s13)/((s12 - p4sq + s13)*(s12)*(s13)))*B35 + ((-s12*p4sq*s13*eps*r1*r5*r7 - 2*s12*p4sq*eps*r1*r5*r7
    - s12*p4sq*r1*r5*r7 + s12*s13^2*eps*r1*r5*r7 + 2*s12*s13*eps*r1*r5*r7 + s12*s13*r1*r5*r7 + 2*p4sq^2*eps*r1*r5*r7
    + p4sq^2*r1*r5*r7 - 4*p4sq*s13*eps*r1*r5*r7 - 2*p4sq*s13*r1*r5*r7 + 2*s13^2*eps*r1*r5*r7 + s13^2*r1*r5*r7)/((eps)*(s12
    - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)^2*(s13)))*B36
  J38: ((1)/((s13)))*B38
  J39: ((r5*r6)/((s13 - 4)*(s13)^2))*B39
  J40: ((1/6)/((s12 + s13)))*B2 + ((1/6)/((s12 + s13)))*B8 + ((-1)/((s12 + s13)))*B13 + ((1/2)/((s12 + s13)))*B18
    + ((1/2)/((s12 + s13)))*B19 + ((1)/((s12 + s13)))*B40 + ((1/6)/((s12 + s13)))*B41 + ((-1/2)/((s12 + s13)))*B42
  J41: ((-2*s12^2*eps + s12*p4sq*eps - 2*s12*s13*eps + 2*s12*eps + 2*s13*eps)/((s12 + s13)*(s12^2 - s12*p4sq*s13
    + 2*s12*s13 + s13^2)))*B2 + ((1/2*eps*r1*r2)/((s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B3 + ((s12*p4sq*eps*r3*r4
    - 2*s12*eps*r3*r4 - 2*s13*eps*r3*r4)/((p4sq - 4)*(p4sq)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B4 + ((2*s12^2*s13*eps
    - 2*s12^2*eps - 1/2*s12*p4sq*s13*eps + 3/2*s12*s13^2*eps - 2*s12*s13*eps)/((s12 + s13)*(s12^2 - s12*p4sq*s13
    + 2*s12*s13 + s13^2)*(s13)))*B8 + ((-s12*eps*r5*r6)/((s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)*(s13)))*B9 +
    ((-2*s12^2*eps + 2*s12*p4sq*eps)/((s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B11 + ((s12^4*p4sq*r3*r4
    - 2*s12^4*r3*r4 + s12^3*p4sq^2*s13*eps*r3*r4 - 2*s12^3*p4sq^2*r3*r4 - 4*s12^3*p4sq*s13*eps*r3*r4 + s12^3*p4sq*s13*r3*r4
    + 6*s12^3*p4sq*r3*r4 - 6*s12^3*s13*r3*r4 - 2*s12^2*p4sq^3*s13*eps*r3*r4 + s12^2*p4sq^2*s13^2*eps*r3*r4 + 8*s12^2*p4sq^2*s13*eps*r3*r4
    - 2*s12^2*p4sq^2*s13*r3*r4 - 4*s12^2*p4sq*s13^2*eps*r3*r4 + s12^2*p4sq*s13^2*r3*r4 + 10*s12^2*p4sq*s13*r3*r4
    - 6*s12^2*s13^2*r3*r4 + s12*p4sq*s13^3*r3*r4 + 2*s12*p4sq*s13^2*r3*r4 - 2*s12*s13^3*r3*r4 - 2*p4sq*s13^3*r3*r4)/((p4sq
    - 4)*(p4sq)*(s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B12 + ((s12^3*s13*eps + 2*s12^3*eps -
    2*s12^2*p4sq*s13*eps + 2*s12^2*s13*eps + 2*s12^2*s13 + 2*s12*p4sq*s13^2*eps - 2*s12*p4sq*s13^2 - s12*s13^3*eps
    - 2*s12*s13^2*eps + 4*s12*s13^2 - 2*s13^3*eps + 2*s13^3)/((s12 + s13)^2*(s12^2 - s12*p4sq*s13 + 2*s12*s13 +
    s13^2)*(s13)))*B13 + ((-s12^3*s13*eps - 2*s12^3*eps + 2*s12^2*p4sq*s13*eps - s12^2*s13^2*eps - 4*s12^2*s13*eps
    - s12^2*s13 + s12*p4sq*s13^2 - 2*s12*s13^2*eps - 2*s12*s13^2 - s13^3)/((s12 + s13)^2*(s12^2 - s12*p4sq*s13 +
    2*s12*s13 + s13^2)*(s13)))*B18 + ((-s12^3*s13*eps - 2*s12^3*eps + 2*s12^2*p4sq*s13*eps - s12^2*s13^2*eps - 4*s12^2*s13*eps
    - s12^2*s13 + s12*p4sq*s13^2 - 2*s12*s13^2*eps - 2*s12*s13^2 - s13^3)/((s12 + s13)^2*(s12^2 - s12*p4sq*s13 +
    2*s12*s13 + s13^2)*(s13)))*B19 + ((1/2*s12*p4sq*eps - 1/2*s12*s13*eps)/((s12 + s13)*(s12^2 - s12*p4sq*s13 +
    2*s12*s13 + s13^2)))*B20 + ((2*s12*p4sq*eps - 2*s12*s13*eps)/((s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13
    + s13^2)))*B21 + ((-s12^4*p4sq*r3*r4 + 2*s12^4*r3*r4 - s12^3*p4sq^2*s13*eps*r3*r4 + 2*s12^3*p4sq^2*r3*r4 + 4*s12^3*p4sq*s13*eps*r3*r4
    - s12^3*p4sq*s13*r3*r4 - 6*s12^3*p4sq*r3*r4 + 6*s12^3*s13*r3*r4 + 2*s12^2*p4sq^3*s13*eps*r3*r4 - s12^2*p4sq^2*s13^2*eps*r3*r4
    - 8*s12^2*p4sq^2*s13*eps*r3*r4 + 2*s12^2*p4sq^2*s13*r3*r4 + 4*s12^2*p4sq*s13^2*eps*r3*r4 - s12^2*p4sq*s13^2*r3*r4
    - 10*s12^2*p4sq*s13*r3*r4 + 6*s12^2*s13^2*r3*r4 - s12*p4sq*s13^3*r3*r4 - 2*s12*p4sq*s13^2*r3*r4 + 2*s12*s13^3*r3*r4
    + 2*p4sq*s13^3*r3*r4)/((p4sq - 4)*(p4sq)*(s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B22 + ((-3*s12^4
    - 3*s12^3*p4sq*s13*eps + 6*s12^3*p4sq*eps + 6*s12^3*p4sq - 3*s12^3*s13 - 6*s12^3 + 3*s12^2*p4sq*s13^2*eps +
    6*s12^2*p4sq*s13 + 3*s12^2*s13^2 - 18*s12^2*s13 - 6*s12*p4sq*s13^2*eps + 3*s12*s13^3 - 18*s12*s13^2 - 6*s13^3)/((s12
    + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B40 + ((1/2*s12^4 + 1/2*s12^3*p4sq*s13*eps + 1/2*s12^3*s13
    - 1/2*s12^2*p4sq*s13^2*eps - 1/2*s12^2*s13^2 - 1/2*s12*s13^3)/((s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13
    + s13^2)^2))*B41 + ((-1/2*s12^5 - 1/2*s12^4*p4sq*s13*eps - s12^4*p4sq*eps - s12^4*s13 + s12^4 + s12^3*p4sq^2*s13*eps
    - s12^3*p4sq*s13*eps - 2*s12^3*p4sq*s13 + 4*s12^3*s13 - s12^2*p4sq^2*s13^2*eps + s12^2*p4sq^2*s13^2 + 1/2*s12^2*p4sq*s13^3*eps
    + s12^2*p4sq*s13^2*eps - 4*s12^2*p4sq*s13^2 + s12^2*s13^3 + 6*s12^2*s13^2 + s12*p4sq*s13^3*eps - 2*s12*p4sq*s13^3
    + 1/2*s12*s13^4 + 4*s12*s13^3 + s13^4)/((s12 + s13)^2*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B42 + ((1/2*s12^4*p4sq*r3*r4
    - s12^4*r3*r4 + 1/2*s12^3*p4sq^2*s13*eps*r3*r4 + s12^3*p4sq^2*eps*r3*r4 - 2*s12^3*p4sq*s13*eps*r3*r4 + 1/2*s12^3*p4sq*s13*r3*r4
    - 4*s12^3*p4sq*eps*r3*r4 - 3*s12^3*s13*r3*r4 - s12^2*p4sq^3*s13*eps*r3*r4 + 1/2*s12^2*p4sq^2*s13^2*eps*r3*r4
    + 6*s12^2*p4sq^2*s13*eps*r3*r4 - 2*s12^2*p4sq*s13^2*eps*r3*r4 + 1/2*s12^2*p4sq*s13^2*r3*r4 - 8*s12^2*p4sq*s13*eps*r3*r4
    - 3*s12^2*s13^2*r3*r4 + s12*p4sq^2*s13^2*eps*r3*r4 + 1/2*s12*p4sq*s13^3*r3*r4 - 4*s12*p4sq*s13^2*eps*r3*r4 -
    s12*s13^3*r3*r4)/((p4sq - 4)*(p4sq)*(s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B43 + ((s12^4*s13*r1*r5*r7
    - 2*s12^4*r1*r5*r7 + s12^3*p4sq*s13^2*eps*r1*r5*r7 - 4*s12^3*p4sq*s13*eps*r1*r5*r7 - 2*s12^3*p4sq*s13*r1*r5*r7
    + 2*s12^3*p4sq*r1*r5*r7 + s12^3*s13^2*r1*r5*r7 - 2*s12^3*s13*r1*r5*r7 + 4*s12^2*p4sq^2*s13*eps*r1*r5*r7 + 2*s12^2*p4sq^2*s13*r1*r5*r7
    - s12^2*p4sq*s13^3*eps*r1*r5*r7 - 2*s12^2*p4sq*s13^2*r1*r5*r7 - 2*s12^2*p4sq*s13*r1*r5*r7 - s12^2*s13^3*r1*r5*r7
    + 6*s12^2*s13^2*r1*r5*r7 - 4*s12*p4sq^2*s13^2*eps*r1*r5*r7 + 2*s12*p4sq^2*s13^2*r1*r5*r7 + 4*s12*p4sq*s13^3*eps*r1*r5*r7
    - 10*s12*p4sq*s13^2*r1*r5*r7 - s12*s13^4*r1*r5*r7 + 10*s12*s13^3*r1*r5*r7 - 6*p4sq*s13^3*r1*r5*r7 + 4*s13^4*r1*r5*r7)/((s12
    + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2*(s13)))*B44
  J42: ((-2*s12^2*s13*eps + s12*p4sq*s13*eps - 2*s12*s13^2*eps + 2*s12*s13*eps + 2*s13^2*eps)/((s12 + s13)*(s12)*(s12^2
    - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B2 + ((1/2*s13*eps*r1*r2)/((s12)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B3
    + ((2*s12*eps*r3*r4 - p4sq*s13*eps*r3*r4 + 2*s13*eps*r3*r4)/((p4sq - 4)*(p4sq)*(s12^2 - s12*p4sq*s13 + 2*s12*s13
    + s13^2)))*B4 + ((2*s12*s13*eps - 2*s12*eps - 1/2*p4sq*s13*eps + 3/2*s13^2*eps - 2*s13*eps)/((s12 + s13)*(s12^2
    - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B8 + ((-eps*r5*r6)/((s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B9 +
    ((-2*s12*s13*eps + 2*p4sq*s13*eps)/((s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B11 + ((2*s12^4*r3*r4
    - 2*s12^3*p4sq*s13*r3*r4 - 2*s12^3*p4sq*r3*r4 + 6*s12^3*s13*r3*r4 + s12^2*p4sq^2*s13^2*eps*r3*r4 + s12^2*p4sq^2*s13^2*r3*r4
    - 4*s12^2*p4sq*s13^2*eps*r3*r4 - 6*s12^2*p4sq*s13^2*r3*r4 + 2*s12^2*p4sq*s13*r3*r4 + 6*s12^2*s13^2*r3*r4 - 2*s12*p4sq^3*s13^2*eps*r3*r4
    + s12*p4sq^2*s13^3*eps*r3*r4 + s12*p4sq^2*s13^3*r3*r4 + 8*s12*p4sq^2*s13^2*eps*r3*r4 - 2*s12*p4sq^2*s13^2*r3*r4
    - 4*s12*p4sq*s13^3*eps*r3*r4 - 4*s12*p4sq*s13^3*r3*r4 + 10*s12*p4sq*s13^2*r3*r4 + 2*s12*s13^3*r3*r4 - 2*p4sq^2*s13^3*r3*r4
    + 6*p4sq*s13^3*r3*r4)/((p4sq - 4)*(p4sq)*(s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B12 + ((s12^3*s13*eps
    + 2*s12^3*eps - 2*s12^3 - 2*s12^2*p4sq*s13*eps + 2*s12^2*p4sq*s13 + 2*s12^2*s13*eps - 4*s12^2*s13 + 2*s12*p4sq*s13^2*eps
    - s12*s13^3*eps - 2*s12*s13^2*eps - 2*s12*s13^2 - 2*s13^3*eps)/((s12 + s13)^2*(s12)*(s12^2 - s12*p4sq*s13 +
    2*s12*s13 + s13^2)))*B13 + ((-s12^2*s13*eps - 2*s12^2*eps + s12^2 + 2*s12*p4sq*s13*eps - s12*p4sq*s13 - s12*s13^2*eps
    - 4*s12*s13*eps + 2*s12*s13 - 2*s13^2*eps + s13^2)/((s12 + s13)^2*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B18
    + ((-s12^2*s13*eps - 2*s12^2*eps + s12^2 + 2*s12*p4sq*s13*eps - s12*p4sq*s13 - s12*s13^2*eps - 4*s12*s13*eps
    + 2*s12*s13 - 2*s13^2*eps + s13^2)/((s12 + s13)^2*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B19 + ((1/2*p4sq*s13*eps
    - 1/2*s13^2*eps)/((s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B20 + ((2*p4sq*s13*eps - 2*s13^2*eps)/((s12
    + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B21 + ((-2*s12^4*r3*r4 + 2*s12^3*p4sq*s13*r3*r4 + 2*s12^3*p4sq*r3*r4
    - 6*s12^3*s13*r3*r4 - s12^2*p4sq^2*s13^2*eps*r3*r4 - s12^2*p4sq^2*s13^2*r3*r4 + 4*s12^2*p4sq*s13^2*eps*r3*r4
    + 6*s12^2*p4sq*s13^2*r3*r4 - 2*s12^2*p4sq*s13*r3*r4 - 6*s12^2*s13^2*r3*r4 + 2*s12*p4sq^3*s13^2*eps*r3*r4 - s12*p4sq^2*s13^3*eps*r3*r4
    - s12*p4sq^2*s13^3*r3*r4 - 8*s12*p4sq^2*s13^2*eps*r3*r4 + 2*s12*p4sq^2*s13^2*r3*r4 + 4*s12*p4sq*s13^3*eps*r3*r4
    + 4*s12*p4sq*s13^3*r3*r4 - 10*s12*p4sq*s13^2*r3*r4 - 2*s12*s13^3*r3*r4 + 2*p4sq^2*s13^3*r3*r4 - 6*p4sq*s13^3*r3*r4)/((p4sq
    - 4)*(p4sq)*(s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B22 + ((-6*s12^3*s13 + 6*s12^3 - 3*s12^2*p4sq*s13^2*eps
    + 3*s12^2*p4sq*s13^2 + 6*s12^2*p4sq*s13*eps - 12*s12^2*s13^2 + 18*s12^2*s13 + 3*s12*p4sq*s13^3*eps + 3*s12*p4sq*s13^3
    - 6*s12*p4sq*s13^2 - 6*s12*s13^3 + 18*s12*s13^2 - 6*p4sq*s13^3*eps - 6*p4sq*s13^3 + 6*s13^3)/((s12 + s13)*(s12^2
    - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B40 + ((s12^3*s13 + 1/2*s12^2*p4sq*s13^2*eps - 1/2*s12^2*p4sq*s13^2
    + 2*s12^2*s13^2 - 1/2*s12*p4sq*s13^3*eps - 1/2*s12*p4sq*s13^3 + s12*s13^3)/((s12 + s13)*(s12^2 - s12*p4sq*s13
    + 2*s12*s13 + s13^2)^2))*B41 + ((-s12^4*s13 - s12^4 - 1/2*s12^3*p4sq*s13^2*eps + 1/2*s12^3*p4sq*s13^2 - s12^3*p4sq*s13*eps
    + 2*s12^3*p4sq*s13 - 3*s12^3*s13^2 - 4*s12^3*s13 + s12^2*p4sq^2*s13^2*eps - s12^2*p4sq^2*s13^2 + s12^2*p4sq*s13^3
    - s12^2*p4sq*s13^2*eps + 4*s12^2*p4sq*s13^2 - 3*s12^2*s13^3 - 6*s12^2*s13^2 - s12*p4sq^2*s13^3*eps + 1/2*s12*p4sq*s13^4*eps
    + 1/2*s12*p4sq*s13^4 + s12*p4sq*s13^3*eps + 2*s12*p4sq*s13^3 - s12*s13^4 - 4*s12*s13^3 + p4sq*s13^4*eps - s13^4)/((s12
    + s13)^2*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B42 + ((s12^4*r3*r4 - s12^3*p4sq*s13*r3*r4 + 3*s12^3*s13*r3*r4
    + 1/2*s12^2*p4sq^2*s13^2*eps*r3*r4 + 1/2*s12^2*p4sq^2*s13^2*r3*r4 + s12^2*p4sq^2*s13*eps*r3*r4 - 2*s12^2*p4sq*s13^2*eps*r3*r4
    - 3*s12^2*p4sq*s13^2*r3*r4 - 4*s12^2*p4sq*s13*eps*r3*r4 + 3*s12^2*s13^2*r3*r4 - s12*p4sq^3*s13^2*eps*r3*r4 +
    1/2*s12*p4sq^2*s13^3*eps*r3*r4 + 1/2*s12*p4sq^2*s13^3*r3*r4 + 6*s12*p4sq^2*s13^2*eps*r3*r4 - 2*s12*p4sq*s13^3*eps*r3*r4
    - 2*s12*p4sq*s13^3*r3*r4 - 8*s12*p4sq*s13^2*eps*r3*r4 + s12*s13^3*r3*r4 + p4sq^2*s13^3*eps*r3*r4 - 4*p4sq*s13^3*eps*r3*r4)/((p4sq
    - 4)*(p4sq)*(s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B43 + ((2*s12^4*s13*r1*r5*r7 - 6*s12^4*r1*r5*r7
    + s12^3*p4sq*s13^2*eps*r1*r5*r7 - s12^3*p4sq*s13^2*r1*r5*r7 - 4*s12^3*p4sq*s13*eps*r1*r5*r7 + 2*s12^3*p4sq*s13*r1*r5*r7
    + 6*s12^3*p4sq*r1*r5*r7 + 4*s12^3*s13^2*r1*r5*r7 - 18*s12^3*s13*r1*r5*r7 + 4*s12^2*p4sq^2*s13*eps*r1*r5*r7 -
    2*s12^2*p4sq^2*s13*r1*r5*r7 - s12^2*p4sq*s13^3*eps*r1*r5*r7 - s12^2*p4sq*s13^3*r1*r5*r7 + 6*s12^2*p4sq*s13^2*r1*r5*r7
    + 10*s12^2*p4sq*s13*r1*r5*r7 + 2*s12^2*s13^3*r1*r5*r7 - 18*s12^2*s13^2*r1*r5*r7 - 4*s12*p4sq^2*s13^2*eps*r1*r5*r7
    - 2*s12*p4sq^2*s13^2*r1*r5*r7 + 4*s12*p4sq*s13^3*eps*r1*r5*r7 + 4*s12*p4sq*s13^3*r1*r5*r7 + 2*s12*p4sq*s13^2*r1*r5*r7
    - 6*s12*s13^3*r1*r5*r7 - 2*p4sq*s13^3*r1*r5*r7)/((s12 + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2
    - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B44
  J43: ((2*s12^2*eps - s12*p4sq*eps + 2*s12*s13*eps - 2*s12*eps - 2*s13*eps)/((s12 + s13)*(s12^2 - s12*p4sq*s13
    + 2*s12*s13 + s13^2)))*B2 + ((-1/2*eps*r1*r2)/((s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B3 + ((-s12*p4sq*eps*r3*r4
    + 2*s12*eps*r3*r4 + 2*s13*eps*r3*r4)/((p4sq - 4)*(p4sq)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B4 + ((-2*s12^2*s13*eps
    + 2*s12^2*eps + 1/2*s12*p4sq*s13*eps - 3/2*s12*s13^2*eps + 2*s12*s13*eps)/((s12 + s13)*(s12^2 - s12*p4sq*s13
    + 2*s12*s13 + s13^2)*(s13)))*B8 + ((s12*eps*r5*r6)/((s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)*(s13)))*B9 +
    ((2*s12^2*eps - 2*s12*p4sq*eps)/((s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B11 + ((-s12^3*p4sq^2*s13*eps*r3*r4
    - s12^3*p4sq^2*s13*r3*r4 + 2*s12^3*p4sq^2*r3*r4 + 4*s12^3*p4sq*s13*eps*r3*r4 + 4*s12^3*p4sq*s13*r3*r4 - 6*s12^3*p4sq*r3*r4
    - 2*s12^3*s13*r3*r4 + 2*s12^2*p4sq^3*s13*eps*r3*r4 - s12^2*p4sq^2*s13^2*eps*r3*r4 - s12^2*p4sq^2*s13^2*r3*r4
    - 8*s12^2*p4sq^2*s13*eps*r3*r4 + 2*s12^2*p4sq^2*s13*r3*r4 + 4*s12^2*p4sq*s13^2*eps*r3*r4 + 6*s12^2*p4sq*s13^2*r3*r4
    - 10*s12^2*p4sq*s13*r3*r4 - 6*s12^2*s13^2*r3*r4 + 2*s12*p4sq*s13^3*r3*r4 - 2*s12*p4sq*s13^2*r3*r4 - 6*s12*s13^3*r3*r4
    + 2*p4sq*s13^3*r3*r4 - 2*s13^4*r3*r4)/((p4sq - 4)*(p4sq)*(s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B12
    + ((-s12^3*s13*eps - 2*s12^3*eps + 2*s12^2*p4sq*s13*eps - 2*s12^2*s13*eps - 2*s12^2*s13 - 2*s12*p4sq*s13^2*eps
    + 2*s12*p4sq*s13^2 + s12*s13^3*eps + 2*s12*s13^2*eps - 4*s12*s13^2 + 2*s13^3*eps - 2*s13^3)/((s12 + s13)^2*(s12^2
    - s12*p4sq*s13 + 2*s12*s13 + s13^2)*(s13)))*B13 + ((s12^3*s13*eps + 2*s12^3*eps - 2*s12^2*p4sq*s13*eps + s12^2*s13^2*eps
    + 4*s12^2*s13*eps + s12^2*s13 - s12*p4sq*s13^2 + 2*s12*s13^2*eps + 2*s12*s13^2 + s13^3)/((s12 + s13)^2*(s12^2
    - s12*p4sq*s13 + 2*s12*s13 + s13^2)*(s13)))*B18 + ((s12^3*s13*eps + 2*s12^3*eps - 2*s12^2*p4sq*s13*eps + s12^2*s13^2*eps
    + 4*s12^2*s13*eps + s12^2*s13 - s12*p4sq*s13^2 + 2*s12*s13^2*eps + 2*s12*s13^2 + s13^3)/((s12 + s13)^2*(s12^2
    - s12*p4sq*s13 + 2*s12*s13 + s13^2)*(s13)))*B19 + ((-1/2*s12*p4sq*eps + 1/2*s12*s13*eps)/((s12 + s13)*(s12^2
    - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B20 + ((-2*s12*p4sq*eps + 2*s12*s13*eps)/((s12 + s13)*(s12^2 - s12*p4sq*s13
    + 2*s12*s13 + s13^2)))*B21 + ((s12^3*p4sq^2*s13*eps*r3*r4 + s12^3*p4sq^2*s13*r3*r4 - 2*s12^3*p4sq^2*r3*r4 -
    4*s12^3*p4sq*s13*eps*r3*r4 - 4*s12^3*p4sq*s13*r3*r4 + 6*s12^3*p4sq*r3*r4 + 2*s12^3*s13*r3*r4 - 2*s12^2*p4sq^3*s13*eps*r3*r4
    + s12^2*p4sq^2*s13^2*eps*r3*r4 + s12^2*p4sq^2*s13^2*r3*r4 + 8*s12^2*p4sq^2*s13*eps*r3*r4 - 2*s12^2*p4sq^2*s13*r3*r4
    - 4*s12^2*p4sq*s13^2*eps*r3*r4 - 6*s12^2*p4sq*s13^2*r3*r4 + 10*s12^2*p4sq*s13*r3*r4 + 6*s12^2*s13^2*r3*r4 -
    2*s12*p4sq*s13^3*r3*r4 + 2*s12*p4sq*s13^2*r3*r4 + 6*s12*s13^3*r3*r4 - 2*p4sq*s13^3*r3*r4 + 2*s13^4*r3*r4)/((p4sq
    - 4)*(p4sq)*(s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B22 + ((3*s12^3*p4sq*s13*eps + 3*s12^3*p4sq*s13
    - 6*s12^3*p4sq*eps - 6*s12^3*p4sq - 6*s12^3*s13 + 6*s12^3 - 3*s12^2*p4sq*s13^2*eps + 3*s12^2*p4sq*s13^2 - 6*s12^2*p4sq*s13
    - 12*s12^2*s13^2 + 18*s12^2*s13 + 6*s12*p4sq*s13^2*eps - 6*s12*s13^3 + 18*s12*s13^2 + 6*s13^3)/((s12 + s13)*(s12^2
    - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B40 + ((-1/2*s12^3*p4sq*s13*eps - 1/2*s12^3*p4sq*s13 + s12^3*s13 + 1/2*s12^2*p4sq*s13^2*eps
    - 1/2*s12^2*p4sq*s13^2 + 2*s12^2*s13^2 + s12*s13^3)/((s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B41
    + ((1/2*s12^4*p4sq*s13*eps + 1/2*s12^4*p4sq*s13 + s12^4*p4sq*eps - s12^4*s13 - s12^4 - s12^3*p4sq^2*s13*eps
    + s12^3*p4sq*s13^2 + s12^3*p4sq*s13*eps + 2*s12^3*p4sq*s13 - 3*s12^3*s13^2 - 4*s12^3*s13 + s12^2*p4sq^2*s13^2*eps
    - s12^2*p4sq^2*s13^2 - 1/2*s12^2*p4sq*s13^3*eps + 1/2*s12^2*p4sq*s13^3 - s12^2*p4sq*s13^2*eps + 4*s12^2*p4sq*s13^2
    - 3*s12^2*s13^3 - 6*s12^2*s13^2 - s12*p4sq*s13^3*eps + 2*s12*p4sq*s13^3 - s12*s13^4 - 4*s12*s13^3 - s13^4)/((s12
    + s13)^2*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B42 + ((-1/2*s12^3*p4sq^2*s13*eps*r3*r4 - 1/2*s12^3*p4sq^2*s13*r3*r4
    - s12^3*p4sq^2*eps*r3*r4 + 2*s12^3*p4sq*s13*eps*r3*r4 + 2*s12^3*p4sq*s13*r3*r4 + 4*s12^3*p4sq*eps*r3*r4 - s12^3*s13*r3*r4
    + s12^2*p4sq^3*s13*eps*r3*r4 - 1/2*s12^2*p4sq^2*s13^2*eps*r3*r4 - 1/2*s12^2*p4sq^2*s13^2*r3*r4 - 6*s12^2*p4sq^2*s13*eps*r3*r4
    + 2*s12^2*p4sq*s13^2*eps*r3*r4 + 3*s12^2*p4sq*s13^2*r3*r4 + 8*s12^2*p4sq*s13*eps*r3*r4 - 3*s12^2*s13^2*r3*r4
    - s12*p4sq^2*s13^2*eps*r3*r4 + s12*p4sq*s13^3*r3*r4 + 4*s12*p4sq*s13^2*eps*r3*r4 - 3*s12*s13^3*r3*r4 - s13^4*r3*r4)/((p4sq
    - 4)*(p4sq)*(s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B43 + ((-s12^3*p4sq*s13^2*eps*r1*r5*r7
    - s12^3*p4sq*s13^2*r1*r5*r7 + 4*s12^3*p4sq*s13*eps*r1*r5*r7 + 4*s12^3*p4sq*s13*r1*r5*r7 - 2*s12^3*p4sq*r1*r5*r7
    + 2*s12^3*s13^2*r1*r5*r7 - 6*s12^3*s13*r1*r5*r7 - 4*s12^2*p4sq^2*s13*eps*r1*r5*r7 - 2*s12^2*p4sq^2*s13*r1*r5*r7
    + s12^2*p4sq*s13^3*eps*r1*r5*r7 - s12^2*p4sq*s13^3*r1*r5*r7 + 6*s12^2*p4sq*s13^2*r1*r5*r7 + 2*s12^2*p4sq*s13*r1*r5*r7
    + 4*s12^2*s13^3*r1*r5*r7 - 18*s12^2*s13^2*r1*r5*r7 + 4*s12*p4sq^2*s13^2*eps*r1*r5*r7 - 2*s12*p4sq^2*s13^2*r1*r5*r7
    - 4*s12*p4sq*s13^3*eps*r1*r5*r7 + 2*s12*p4sq*s13^3*r1*r5*r7 + 10*s12*p4sq*s13^2*r1*r5*r7 + 2*s12*s13^4*r1*r5*r7
    - 18*s12*s13^3*r1*r5*r7 + 6*p4sq*s13^3*r1*r5*r7 - 6*s13^4*r1*r5*r7)/((s12 + s13)*(s12*s13 - 4*s12 + 4*p4sq -
    4*s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2*(s13)))*B44
  J44: ((2*s12^2*s13*eps - s12*p4sq*s13*eps + 2*s12*s13^2*eps - 2*s12*s13*eps - 2*s13^2*eps)/((s12 + s13)*(s12)*(s12^2
    - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B2 + ((-1/2*s13*eps*r1*r2)/((s12)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 +
    s13^2)))*B3 + ((-2*s12*eps*r3*r4 + p4sq*s13*eps*r3*r4 - 2*s13*eps*r3*r4)/((p4sq - 4)*(p4sq)*(s12^2 - s12*p4sq*s13
    + 2*s12*s13 + s13^2)))*B4 + ((-2*s12*s13*eps + 2*s12*eps + 1/2*p4sq*s13*eps - 3/2*s13^2*eps + 2*s13*eps)/((s12
    + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B8 + ((eps*r5*r6)/((s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B9
    + ((2*s12*s13*eps - 2*p4sq*s13*eps)/((s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B11 + ((-s12^3*p4sq*s13*r3*r4
    + 2*s12^3*p4sq*r3*r4 + 2*s12^3*s13*r3*r4 - s12^2*p4sq^2*s13^2*eps*r3*r4 + 4*s12^2*p4sq*s13^2*eps*r3*r4 - s12^2*p4sq*s13^2*r3*r4
    - 2*s12^2*p4sq*s13*r3*r4 + 6*s12^2*s13^2*r3*r4 + 2*s12*p4sq^3*s13^2*eps*r3*r4 - s12*p4sq^2*s13^3*eps*r3*r4 -
    8*s12*p4sq^2*s13^2*eps*r3*r4 + 2*s12*p4sq^2*s13^2*r3*r4 + 4*s12*p4sq*s13^3*eps*r3*r4 - s12*p4sq*s13^3*r3*r4
    - 10*s12*p4sq*s13^2*r3*r4 + 6*s12*s13^3*r3*r4 + 2*p4sq^2*s13^3*r3*r4 - p4sq*s13^4*r3*r4 - 6*p4sq*s13^3*r3*r4
    + 2*s13^4*r3*r4)/((p4sq - 4)*(p4sq)*(s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B12 + ((-s12^3*s13*eps
    - 2*s12^3*eps + 2*s12^3 + 2*s12^2*p4sq*s13*eps - 2*s12^2*p4sq*s13 - 2*s12^2*s13*eps + 4*s12^2*s13 - 2*s12*p4sq*s13^2*eps
    + s12*s13^3*eps + 2*s12*s13^2*eps + 2*s12*s13^2 + 2*s13^3*eps)/((s12 + s13)^2*(s12)*(s12^2 - s12*p4sq*s13 +
    2*s12*s13 + s13^2)))*B13 + ((s12^2*s13*eps + 2*s12^2*eps - s12^2 - 2*s12*p4sq*s13*eps + s12*p4sq*s13 + s12*s13^2*eps
    + 4*s12*s13*eps - 2*s12*s13 + 2*s13^2*eps - s13^2)/((s12 + s13)^2*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B18
    + ((s12^2*s13*eps + 2*s12^2*eps - s12^2 - 2*s12*p4sq*s13*eps + s12*p4sq*s13 + s12*s13^2*eps + 4*s12*s13*eps
    - 2*s12*s13 + 2*s13^2*eps - s13^2)/((s12 + s13)^2*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B19 + ((-1/2*p4sq*s13*eps
    + 1/2*s13^2*eps)/((s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B20 + ((-2*p4sq*s13*eps + 2*s13^2*eps)/((s12
    + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B21 + ((s12^3*p4sq*s13*r3*r4 - 2*s12^3*p4sq*r3*r4 - 2*s12^3*s13*r3*r4
    + s12^2*p4sq^2*s13^2*eps*r3*r4 - 4*s12^2*p4sq*s13^2*eps*r3*r4 + s12^2*p4sq*s13^2*r3*r4 + 2*s12^2*p4sq*s13*r3*r4
    - 6*s12^2*s13^2*r3*r4 - 2*s12*p4sq^3*s13^2*eps*r3*r4 + s12*p4sq^2*s13^3*eps*r3*r4 + 8*s12*p4sq^2*s13^2*eps*r3*r4
    - 2*s12*p4sq^2*s13^2*r3*r4 - 4*s12*p4sq*s13^3*eps*r3*r4 + s12*p4sq*s13^3*r3*r4 + 10*s12*p4sq*s13^2*r3*r4 - 6*s12*s13^3*r3*r4
    - 2*p4sq^2*s13^3*r3*r4 + p4sq*s13^4*r3*r4 + 6*p4sq*s13^3*r3*r4 - 2*s13^4*r3*r4)/((p4sq - 4)*(p4sq)*(s12 + s13)*(s12^2
    - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B22 + ((3*s12^3*s13 - 6*s12^3 + 3*s12^2*p4sq*s13^2*eps - 6*s12^2*p4sq*s13*eps
    + 3*s12^2*s13^2 - 18*s12^2*s13 - 3*s12*p4sq*s13^3*eps + 6*s12*p4sq*s13^2 - 3*s12*s13^3 - 18*s12*s13^2 + 6*p4sq*s13^3*eps
    + 6*p4sq*s13^3 - 3*s13^4 - 6*s13^3)/((s12 + s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B40 + ((-1/2*s12^3*s13
    - 1/2*s12^2*p4sq*s13^2*eps - 1/2*s12^2*s13^2 + 1/2*s12*p4sq*s13^3*eps + 1/2*s12*s13^3 + 1/2*s13^4)/((s12 + s13)*(s12^2
    - s12*p4sq*s13 + 2*s12*s13 + s13^2)^2))*B41 + ((1/2*s12^4*s13 + s12^4 + 1/2*s12^3*p4sq*s13^2*eps + s12^3*p4sq*s13*eps
    - 2*s12^3*p4sq*s13 + s12^3*s13^2 + 4*s12^3*s13 - s12^2*p4sq^2*s13^2*eps + s12^2*p4sq^2*s13^2 + s12^2*p4sq*s13^2*eps
    - 4*s12^2*p4sq*s13^2 + 6*s12^2*s13^2 + s12*p4sq^2*s13^3*eps - 1/2*s12*p4sq*s13^4*eps - s12*p4sq*s13^3*eps -
    2*s12*p4sq*s13^3 - s12*s13^4 + 4*s12*s13^3 - p4sq*s13^4*eps - 1/2*s13^5 + s13^4)/((s12 + s13)^2*(s12^2 - s12*p4sq*s13
    + 2*s12*s13 + s13^2)^2))*B42 + ((-1/2*s12^3*p4sq*s13*r3*r4 + s12^3*s13*r3*r4 - 1/2*s12^2*p4sq^2*s13^2*eps*r3*r4
    - s12^2*p4sq^2*s13*eps*r3*r4 + 2*s12^2*p4sq*s13^2*eps*r3*r4 - 1/2*s12^2*p4sq*s13^2*r3*r4 + 4*s12^2*p4sq*s13*eps*r3*r4
    + 3*s12^2*s13^2*r3*r4 + s12*p4sq^3*s13^2*eps*r3*r4 - 1/2*s12*p4sq^2*s13^3*eps*r3*r4 - 6*s12*p4sq^2*s13^2*eps*r3*r4
    + 2*s12*p4sq*s13^3*eps*r3*r4 - 1/2*s12*p4sq*s13^3*r3*r4 + 8*s12*p4sq*s13^2*eps*r3*r4 + 3*s12*s13^3*r3*r4 - p4sq^2*s13^3*eps*r3*r4
    - 1/2*p4sq*s13^4*r3*r4 + 4*p4sq*s13^3*eps*r3*r4 + s13^4*r3*r4)/((p4sq - 4)*(p4sq)*(s12 + s13)*(s12^2 - s12*p4sq*s13
    + 2*s12*s13 + s13^2)^2))*B43 + ((-s12^4*s13*r1*r5*r7 + 4*s12^4*r1*r5*r7 - s12^3*p4sq*s13^2*eps*r1*r5*r7 + 4*s12^3*p4sq*s13*eps*r1*r5*r7
    - 6*s12^3*p4sq*r1*r5*r7 - s12^3*s13^2*r1*r5*r7 + 10*s12^3*s13*r1*r5*r7 - 4*s12^2*p4sq^2*s13*eps*r1*r5*r7 + 2*s12^2*p4sq^2*s13*r1*r5*r7
    + s12^2*p4sq*s13^3*eps*r1*r5*r7 - 2*s12^2*p4sq*s13^2*r1*r5*r7 - 10*s12^2*p4sq*s13*r1*r5*r7 + s12^2*s13^3*r1*r5*r7
    + 6*s12^2*s13^2*r1*r5*r7 + 4*s12*p4sq^2*s13^2*eps*r1*r5*r7 + 2*s12*p4sq^2*s13^2*r1*r5*r7 - 4*s12*p4sq*s13^3*eps*r1*r5*r7
    - 2*s12*p4sq*s13^3*r1*r5*r7 - 2*s12*p4sq*s13^2*r1*r5*r7 + s12*s13^4*r1*r5*r7 - 2*s12*s13^3*r1*r5*r7 + 2*p4sq*s13^3*r1*r5*r7
    - 2*s13^4*r1*r5*r7)/((s12 + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13
    + s13^2)^2))*B44
  J45: ((1)/((s12)))*B45
  J46: ((-r5*r8)/((s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s13)))*B47 + ((r1*r5*r7)/((s12)*(s12*s13
    - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B48
  J47: ((r5*r8)/((s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s13)))*B47
  J48: ((-2/3)/((s13)))*B6 + ((2/3)/((s13)))*B13 + ((2/3)/((s13)))*B18 + ((2/3)/((s13)))*B24 + ((2/3)/((s13)))*B26
    + ((1)/((s13)))*B46 + ((-r5*r8)/((s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s13)))*B47
  J49: ((1/2)/((p4sq - s13)))*B23 + ((1)/((p4sq - s13)))*B49
  J50: ((r5*r6)/((p4sq - s13)*(s13 - 4)*(s13)))*B52
  J51: ((r3*r4)/((p4sq - 4)*(p4sq - s13)*(p4sq)))*B51
  J52: ((-2*p4sq*s13*r3*r4*r5*r6 + 4*p4sq*r3*r4*r5*r6 + 4*s13*r3*r4*r5*r6)/((p4sq - 4)*(p4sq - s13)^2*(p4sq)*(s13
    - 4)*(s13)))*B27 + ((-2)/((p4sq - s13)^2))*B49 + ((1)/((p4sq - s13)^2))*B50 + ((r3*r4)/((p4sq - 4)*(p4sq - s13)^2))*B51
    + ((-r5*r6)/((p4sq - s13)^2*(s13 - 4)))*B52
  J53: ((r3*r4)/((p4sq - 4)*(p4sq)*(s13)))*B53
  J54: ((1)/((p4sq - s13)))*B54
  J55: ((r5*r6)/((p4sq - s13)*(s13 - 4)*(s13)))*B55
  J56: ((r5*r6)/((p4sq - s13)*(s13 - 4)*(s13)))*B56
  J57: ((r5*r6)/((s13 - 4)*(s13)^2))*B57
  J58: ((s12 - p4sq)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B10 + ((1/2*s12*p4sq + 1/3*s12*s13 - 1/2*p4sq^2
    + 1/2*p4sq*s13)/((p4sq - s13)*(s12 - p4sq + s13)*(s12)*(s13)))*B13 + ((1/2*p4sq - 2)/((p4sq - s13)*(s12*s13
    - 4*s12 + 4*p4sq - 4*s13)))*B15 + ((s12*p4sq - 1/2*s12*s13 - 2*s12 - p4sq^2 + p4sq*s13 + 2*p4sq - 2*s13)/((p4sq
    - s13)*(s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B19 + ((1/2*s12*p4sq*s13 - s12*p4sq - s12*s13
    + p4sq^2 - p4sq*s13)/((p4sq - s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B29 + ((1/2*s12^2*p4sq*s13^2*r9
    - 2*s12^2*s13^2*r9 - 1/2*s12*p4sq^2*s13*r9 + s12*p4sq^2*r9 + 1/2*s12*p4sq*s13^2*r9 - s12*s13^2*r9 - p4sq^3*r9
    + 2*p4sq^2*s13*r9 - p4sq*s13^2*r9)/((p4sq - s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13^2 - 4*s12^2*s13
    + 2*s12*p4sq*s13 - 2*s12*s13^2 + p4sq^2 - 2*p4sq*s13 + s13^2)*(s13)))*B30 + ((-p4sq + 4)/((p4sq - s13)*(s12*s13
    - 4*s12 + 4*p4sq - 4*s13)))*B32 + ((-1/2*r3*r4)/((p4sq - s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B33 + ((-1/6*s12^2*s13
    - 2/3*s12^2 + 1/6*s12*p4sq*s13 + 4/3*s12*p4sq - 2/3*s12*s13 - 2/3*p4sq^2 + 2/3*p4sq*s13)/((s12 - p4sq + s13)*(s12)*(s12*s13
    - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B34 + ((1/4*s12 - 1/4*p4sq)/((s12 - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq
    - 4*s13)))*B35 + ((1/2)/((p4sq - s13)*(s12 - p4sq + s13)))*B37 + ((-p4sq + 4)/((p4sq - s13)*(s12*s13 - 4*s12
    + 4*p4sq - 4*s13)))*B38 + ((-1/2*p4sq*r5*r6 + 2*r5*r6)/((p4sq - s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13
    - 4)))*B39 + ((2*s12*eps*r1*r5*r7 + s12*r1*r5*r7 - 2*p4sq*eps*r1*r5*r7 - p4sq*r1*r5*r7)/((eps)*(s12)*(s12*s13
    - 4*s12 + 4*p4sq - 4*s13)^2*(s13)))*B58 + ((-s12*p4sq*s13 + 2*s12*p4sq + 2*s12*s13 - 2*p4sq^2 + 2*p4sq*s13)/((p4sq
    - s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B59
  J59: ((1/2*s12*s13 - s12 + p4sq - s13)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B10 + ((-1/2)/((s12)*(s13)))*B13
    + ((1/2)/((s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B15 + ((1)/((s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B19 + ((s12
    - p4sq + s13)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B29 + ((s12^2*s13^2*r9 - 2*s12^2*s13*r9 + 2*s12*p4sq*s13*r9
    - s12*p4sq*r9 - 2*s12*s13^2*r9 + s12*s13*r9 + p4sq^2*r9 - 2*p4sq*s13*r9 + s13^2*r9)/((s12)*(s12*s13 - 4*s12
    + 4*p4sq - 4*s13)*(s12^2*s13^2 - 4*s12^2*s13 + 2*s12*p4sq*s13 - 2*s12*s13^2 + p4sq^2 - 2*p4sq*s13 + s13^2)*(s13)))*B30
    + ((-1/2*r1*r5*r7)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B31 + ((-1)/((s12*s13 - 4*s12 + 4*p4sq
    - 4*s13)))*B32 + ((-1/2*r3*r4)/((p4sq - 4)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B33 + ((-1/2*s12*s13 + 2/3*s12
    - 2/3*p4sq + 2/3*s13)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B34 + ((1/4)/((s12*s13 - 4*s12 + 4*p4sq
    - 4*s13)))*B35 + ((-1/2*r1*r5*r7)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B36 + ((-1)/((s12*s13 -
    4*s12 + 4*p4sq - 4*s13)))*B38 + ((-1/2*r5*r6)/((s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13 - 4)))*B39 + ((2*s12*eps*r1*r5*r7
    + s12*r1*r5*r7 - 2*p4sq*eps*r1*r5*r7 - p4sq*r1*r5*r7 + 2*s13*eps*r1*r5*r7 + s13*r1*r5*r7)/((eps)*(s12)*(s12*s13
    - 4*s12 + 4*p4sq - 4*s13)^2*(s13)))*B58 + ((-2*s12 + 2*p4sq - 2*s13)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B59
  J60: ((r1*r5*r7)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B60
  J61: ((-2*p4sq*eps + 2*s13*eps)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B2 + ((s12*s13*eps - 4*s12*eps
    + 2*p4sq*eps - 2*s13*eps)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B8 + ((eps*r3*r4)/((s12^2 - s12*p4sq*s13
    + 2*s12*s13 + s13^2)))*B12 + ((-2*eps)/((s12 + s13)*(s12)))*B13 + ((eps)/((s12)*(s13)))*B15 + ((eps)/((s12 +
    s13)*(s12)))*B18 + ((eps)/((s12 + s13)*(s12)))*B19 + ((-2*p4sq*eps + 2*s13*eps)/((s12)*(s12*s13 - 4*s12 + 4*p4sq
    - 4*s13)*(s13)))*B20 + ((-eps*r3*r4)/((s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B22 + ((-2*p4sq*eps + 2*s13*eps)/((s12)*(s12*s13
    - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B29 + ((2*eps*r9)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B30 +
    ((-eps*r1*r5*r7)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B31 + ((-2*s13*eps + 8*eps)/((s12*s13 - 4*s12
    + 4*p4sq - 4*s13)*(s13)))*B38 + ((-eps*r5*r6)/((s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B39 + ((-3*s12^2*p4sq*s13^2*eps
    + 12*s12^2*p4sq*s13*eps - 12*s12^2*p4sq*eps + 6*s12^2*s13^2*eps - 12*s12^2*s13*eps + 6*s12*s13^3*eps - 24*s12*s13^2*eps
    + 12*p4sq*s13^2*eps - 12*s13^3*eps)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13
    + s13^2)*(s13)))*B40 + ((1/2*s12*p4sq*s13*eps - s12*p4sq*eps - s12*s13*eps + p4sq*s13*eps - s13^2*eps)/((s12*s13
    - 4*s12 + 4*p4sq - 4*s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B41 + ((-1/2*s12^3*p4sq*s13^2*eps + s12^3*p4sq*s13*eps
    + 2*s12^3*p4sq*eps + 2*s12^3*s13*eps - 2*s12^2*p4sq^2*s13*eps + 1/2*s12^2*p4sq*s13^3*eps - 2*s12^2*p4sq*s13^2*eps
    + 2*s12^2*p4sq*s13*eps + 6*s12^2*s13^2*eps + 2*s12*p4sq^2*s13^2*eps - 3*s12*p4sq*s13^3*eps - 2*s12*p4sq*s13^2*eps
    + 6*s12*s13^3*eps - 2*p4sq*s13^3*eps + 2*s13^4*eps)/((s12 + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2
    - s12*p4sq*s13 + 2*s12*s13 + s13^2)*(s13)))*B42 + ((1/2*s12*s13*eps*r3*r4 - s12*eps*r3*r4 - s13*eps*r3*r4)/((s12*s13
    - 4*s12 + 4*p4sq - 4*s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)))*B43 + ((s12*p4sq*s13*eps*r1*r5*r7 - 2*s12*p4sq*eps*r1*r5*r7
    - 2*s12*s13*eps*r1*r5*r7 + 2*p4sq*s13*eps*r1*r5*r7 - 2*s13^2*eps*r1*r5*r7)/((s12)*(s12*s13 - 4*s12 + 4*p4sq
    - 4*s13)*(s12^2 - s12*p4sq*s13 + 2*s12*s13 + s13^2)*(s13)))*B44 + ((4*p4sq*eps*r1*r5*r7 + 2*p4sq*r1*r5*r7 -
    4*s13*eps*r1*r5*r7 - 2*s13*r1*r5*r7)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)^2*(s13)))*B60 + ((p4sq*eps -
    s13*eps)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B61
  J62: ((1)/((s13)))*B62
  J63: ((eps)/((s12 + s13)*(s13)))*B13 + ((-1/2*eps)/((s12 + s13)*(s13)))*B18 + ((-1/2*eps)/((s12 + s13)*(s13)))*B19
    + ((1/2*eps)/((s12 + s13)*(s13)))*B42 + ((1)/((s13)))*B63
  J64: ((r1*r3*r4*r5*r7)/((p4sq - 4)*(p4sq)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B64
  J65: ((1/2*s12 + 2/3*s13)/((s12 + s13)*(s13)))*B2 + ((-1/6)/((s13)))*B6 + ((1/6)/((s12 + s13)))*B8 + ((1/2)/((s13)))*B10
    + ((1/6*s12 - 5/6*s13)/((s12 + s13)*(s13)))*B13 + ((-1/3*s12 + 1/6*s13)/((s12 + s13)*(s13)))*B18 + ((1/2)/((s12
    + s13)))*B19 + ((-1/3)/((s13)))*B24 + ((1/6)/((s13)))*B26 + ((-1)/((s13)))*B32 + ((3*s12 + 4*s13)/((s12 + s13)*(s13)))*B40
    + ((1/6)/((s12 + s13)))*B41 + ((1/2*s12)/((s12 + s13)*(s13)))*B42 + ((-1/2)/((s13)))*B46 + ((1)/((s13)))*B49
    + ((-1/2)/((s13)))*B50 + ((-1/2*s12 - 1/2*p4sq - 1)/((s13)))*B62 + ((1)/((s13)))*B65
  J66: ((1)/((s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B19 + ((-1/2*s12*s13 + s12 - p4sq + s13)/((s12)*(s12*s13 - 4*s12
    + 4*p4sq - 4*s13)*(s13)))*B23 + ((-1/2*s12*s13 + 2/3*s12 - 2/3*p4sq + 2/3*s13)/((s12)*(s12*s13 - 4*s12 + 4*p4sq
    - 4*s13)*(s13)))*B34 + ((-1/4)/((s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B35 + ((-1/2*r1*r5*r7)/((s12)*(s12*s13
    - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B36 + ((-s12 + p4sq - s13)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B37
    + ((-s12*s13 + 2*s12 - 2*p4sq + 2*s13)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B45 + ((s12^2*s13*r5*r8
    - 2*s12^2*r5*r8 + 2*s12*p4sq*r5*r8 - 2*s12*s13*r5*r8 + s12*r5*r8 - p4sq*r5*r8 + s13*r5*r8)/((s12)*(s12*s13 -
    4*s12 + 4*p4sq - 4*s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq - 2*s12*s13 + s13)*(s13)))*B47 + ((-1/2*r1*r5*r7)/((s12)*(s12*s13
    - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B48 + ((s12*s13 - 2*s12 + 2*p4sq - 2*s13)/((s12)*(s12*s13 - 4*s12 + 4*p4sq
    - 4*s13)*(s13)))*B54 + ((1/2*r5*r6)/((s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13 - 4)))*B55 + ((2*s12*eps*r1*r5*r7
    + s12*r1*r5*r7 - 2*p4sq*eps*r1*r5*r7 - p4sq*r1*r5*r7 + 2*s13*eps*r1*r5*r7 + s13*r1*r5*r7)/((eps)*(s12)*(s12*s13
    - 4*s12 + 4*p4sq - 4*s13)^2*(s13)))*B66 + ((2*s12 - 2*p4sq + 2*s13)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B67
  J67: ((1/3)/((s12 - p4sq + s13)*(s13)))*B13 + ((1/2*s12*s13 - 2*s12 - p4sq*s13 + 2*p4sq + s13^2 - 2*s13)/((s12
    - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B19 + ((p4sq - s13)/((s12)*(s12*s13 - 4*s12 + 4*p4sq
    - 4*s13)*(s13)))*B23 + ((1/6*s12*p4sq*s13 + 2/3*s12*p4sq - 1/6*s12*s13^2 - 2/3*s12*s13 - 2/3*p4sq^2 + 4/3*p4sq*s13
    - 2/3*s13^2)/((s12 - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B34 + ((1/4*p4sq - 1/4*s13)/((s12
    - p4sq + s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)))*B35 + ((1/2*s12*p4sq*s13 - s12*p4sq - 1/2*s12*s13^2 + s12*s13
    + p4sq^2 - 2*p4sq*s13 + s13^2)/((s12 - p4sq + s13)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B37 + ((2*p4sq
    - 2*s13)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B45 + ((1/2*s12^2*s13*r5*r8 - 2*s12^2*r5*r8 + 1/2*s12*s13*r5*r8
    - 2*s12*r5*r8 + p4sq*r5*r8 - s13*r5*r8)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s12^2*s13 - 4*s12^2 + 4*s12*p4sq
    - 2*s12*s13 + s13)*(s13)))*B47 + ((-2*p4sq + 2*s13)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B54 +
    ((1/2*r5*r6)/((s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B55 + ((-2*p4sq*eps*r1*r5*r7 - p4sq*r1*r5*r7 + 2*s13*eps*r1*r5*r7
    + s13*r1*r5*r7)/((eps)*(s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)^2*(s13)))*B66 + ((s12*s13 - 4*s12 + 2*p4sq -
    2*s13)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B67
  J68: ((1)/((p4sq - s13)*(s13)))*B68
  J69: ((r1*r6*r7)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13 - 4)*(s13)))*B72
  J70: ((-s12 + p4sq)/((p4sq - s13)*(s13)))*B62 + ((-r1*r5*r7)/((p4sq - s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B66
    + ((r5*r6)/((p4sq - s13)*(s13 - 4)*(s13)))*B71 + ((-r1*r6*r7)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13
    - 4)*(s13)))*B72
  J71: ((s12*r1*r5*r7 - p4sq*r1*r5*r7)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)^2))*B58 + ((-r1*r5*r7)/((s12*s13
    - 4*s12 + 4*p4sq - 4*s13)*(s13)^2))*B60 + ((r5*r6)/((s13 - 4)*(s13)^2))*B70 + ((-r1*r6*r7)/((s12)*(s12*s13 -
    4*s12 + 4*p4sq - 4*s13)*(s13 - 4)*(s13)))*B72
  J72: ((1/6)/((s12 + s13)))*B2 + ((1/3)/((s13)))*B6 + ((-1/2*s12*eps + 3/4*s12 - 1/6*s13*eps + 7/12*s13)/((2*eps
    - 1)*(s12 + s13)*(s13)))*B8 + ((5/6*s12 - p4sq + 11/6*s13)/((p4sq - s13)*(s12 + s13)))*B13 + ((1/2)/((p4sq -
    s13)))*B15 + ((-1/3*s12 + 1/6*s13)/((s12 + s13)*(s13)))*B18 + ((-1/4*s12 + 1/4*s13)/((s12 + s13)*(s13)))*B19
    + ((-1/2)/((p4sq - s13)))*B23 + ((-1/3)/((s13)))*B24 + ((1/6)/((s13)))*B26 + ((1/2)/((2*eps - 1)*(s13)))*B28
    + ((-p4sq)/((p4sq - s13)*(s13)))*B32 + ((1/2*s12)/((p4sq - s13)*(s12 - p4sq + s13)))*B37 + ((-p4sq)/((p4sq -
    s13)*(s13)))*B38 + ((-1/2*r5*r6)/((s13 - 4)*(s13)))*B39 + ((1)/((s12 + s13)))*B40 + ((1/6)/((s12 + s13)))*B41
    + ((1/2*s12)/((s12 + s13)*(s13)))*B42 + ((-1/2)/((s13)))*B46 + ((-p4sq)/((p4sq - s13)*(s13)))*B49 + ((1/4*r5*r6)/((s13
    - 4)*(s13)))*B52 + ((1/4*r5*r6)/((s13 - 4)*(s13)))*B55 + ((-1/2*r5*r6)/((s13 - 4)*(s13)))*B56 + ((1/2*r5*r6)/((s13
    - 4)*(s13)))*B57 + ((-s12*r1*r5*r7 + p4sq*r1*r5*r7)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)^2))*B58
    + ((-1)/((p4sq - s13)))*B59 + ((r1*r5*r7)/((s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)^2))*B60 + ((1/2*s12*p4sq
    - 1/2*s12*s13 + s12 - 1/2*p4sq^2 + 1/2*p4sq*s13 - p4sq)/((p4sq - s13)*(s13)))*B62 + ((1)/((s13)))*B65 + ((r1*r5*r7)/((p4sq
    - s13)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13)))*B66 + ((-s12 + 1/2*p4sq - 1/2*s13)/((p4sq - s13)*(s13)))*B68
    + ((1/2)/((s13)))*B69 + ((1/2*s13*r5*r6 - r5*r6)/((s13 - 4)*(s13)^2))*B70 + ((-1/2*p4sq*r5*r6 + 1/2*s13*r5*r6
    - r5*r6)/((p4sq - s13)*(s13 - 4)*(s13)))*B71 + ((r1*r6*r7)/((s12)*(s12*s13 - 4*s12 + 4*p4sq - 4*s13)*(s13 -
    4)*(s13)))*B72
start: {file: hj-2l-a.start.json}
