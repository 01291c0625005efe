# Higgs + jet at one loop, in all channels. Invariants are in units of the squared top mass, and p4sq is mH^2.
# one_loop.out is what `python diagrams.py A1` prints, and projectors.frm defines its amplitudes.
variables: [s, t, p4sq]
loop_momenta: [k1]
external_momenta: [p1, p2, p3]
kinematics: {p1^2: 0, p2^2: 0, p3^2: 0, (p1 + p2)^2: s, (p1 + p3)^2: t, (p2 + p3)^2: u}
definitions:
  u: p4sq - s - t
  mt2: 1
  # This makes the squared matrix element 96 as^3 p4sq^4 (|A4|^2 + ...) / (Pi v^2 s t u), as in reference.py.
  norm: 8 * s * t * u * p4sq^2 * 24

integrands: {file: one_loop.out}

integrals:
  # |M|^2 = b as^3/v^2, averaged over the initial spins and colours. The couplings give 1/(4 Pi), and each
  # amplitude is divided by the norms of its projectors: f.f = 24, Tr(T T) = 4, s t u for a gluon, and
  # 2 |(p + p')^2| s t u for the quarks.
  b_gg: >
    (Abs[A1_gg_vvv]^2 + Abs[A1_gg_nnv]^2 + Abs[A1_gg_nvn]^2 + Abs[A1_gg_vnn]^2)
    / (4*Pi * 256 * 24 * (s*t*u)^3)
  b_qqbar: (Abs[A1_qqbar_v]^2 + Abs[A1_qqbar_n]^2) / (4*Pi * 36 * 4 * 2*s * (s*t*u)^2)
  b_qg: (Abs[A1_qg_v]^2 + Abs[A1_qg_n]^2) / (4*Pi * 96 * 4 * (-2*t) * (s*t*u)^2)
  b_gq: (Abs[A1_gq_v]^2 + Abs[A1_gq_n]^2) / (4*Pi * 96 * 4 * (-2*u) * (s*t*u)^2)
  # The helicity amplitudes of gg. The helicity h has the polarisation v + i h n.
  A4: (A1_gg_vvv - A1_gg_nnv - A1_gg_nvn - A1_gg_vnn) / norm
  A2_s: (A1_gg_vvv - A1_gg_nnv + A1_gg_nvn + A1_gg_vnn) / norm
  A2_t: (A1_gg_vvv + A1_gg_nnv - A1_gg_nvn + A1_gg_vnn) / norm
  A2_u: (A1_gg_vvv + A1_gg_nnv + A1_gg_nvn - A1_gg_vnn) / norm
orders: [0]
