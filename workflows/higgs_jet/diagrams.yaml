# The one-loop gg -> Hg helicity amplitudes, from the twelve diagrams that diagrams.frm prints.
# Invariants are in units of the squared top mass.
variables: [s, t, p4sq]
loop_momenta: [k]
external_momenta: [p1, p2, p3]
kinematics: {p1^2: 0, p2^2: 0, p3^2: 0, (p1 + p2)^2: s, (p1 + p3)^2: t, (p2 + p3)^2: u}
definitions:
  u: p4sq - s - t
  mt2: 1
  # This makes the squared matrix element 96 as^3 p4sq^4 (|A4|^2 + ...) / (Pi v^2 s t u), as in reference.py.
  norm: 8 * s * t * u * p4sq^2

integrands: {file: diagrams.out}

integrals:
  A4: Mppp / norm
  A2_s: Mppm / norm
  A2_t: Mpmp / norm
  A2_u: Mmpp / norm
orders: [0]
