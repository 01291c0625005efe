# The part of the one-loop gg -> Hg helicity amplitudes that goes with one ordering of the box.
#
# The box has the invariants s12 and s13, and s23 = p4sq - s12 - s13. Summed over the orderings
# (s, t), (s, u) and (t, u), A4 gives the amplitude with three equal helicities, and A2_x the one whose
# two equal helicities form the invariant x. reference.py has the amplitudes in their published form.
# The terms are shared out so that spurious poles, and the terms that grow with the top mass, cancel
# inside each part. That happens at working precision, before anything is rounded to a double.
version: 1
system: hj-1l

fixed:
  p4sq: 13/25

axes:
  l: {range: [0, 1]}
  z: {range: [5e-5, 1], gap: 1e-8}

map:  # (s12, s13) = (s, t)
  s12: p4sq / z
  s13: p4sq * l * (z - 1) / z

tolerance: 1e-10
orders: [0]

# J1 is 1 at this order, J2..J4 are bubbles, J5..J8 triangles, and J9 is the box.
outputs:
  - A4: >
      ((s12 + s13 - 2*p4sq)/2 * J1
      + (1 - p4sq/4) * ((p4sq - s13)*J7 + (p4sq - s12)*J8 - s12*s13*J9)/eps^2) / p4sq^2
  - A2_s12: >
      ((s12*(p4sq - s13 - 2*s12)/(p4sq - s13) + (p4sq - s12 - 2*s13)/2) * J1
      + 2*s13*(p4sq - s12 - s13)*(p4sq + s12 - s13)/(p4sq - s13)^2 * ((4 - s13)*J3 - (4 - p4sq)*J4)/eps
      + s12^2*(4/(p4sq - s13) - 1) * J7/eps^2
      + (1 - s12/4) * (s13*J5 - s12*J6 - (p4sq - s13)*J7 - s12*s13*J9)/eps^2) / p4sq^2
  - A2_s13: >
      ((s13*(p4sq - s12 - 2*s13)/(p4sq - s12) + (p4sq - s13 - 2*s12)/2) * J1
      + 2*s12*(p4sq - s12 - s13)*(p4sq + s13 - s12)/(p4sq - s12)^2 * ((4 - s12)*J2 - (4 - p4sq)*J4)/eps
      + s13^2*(4/(p4sq - s12) - 1) * J8/eps^2
      + (1 - s13/4) * (s12*J6 - s13*J5 - (p4sq - s12)*J8 - s12*s13*J9)/eps^2) / p4sq^2
  - A2_s23: >
      s12*s13 * ((2*s12*J6 - 2*(p4sq - s13)*J7 + s12*s13*J9)/(p4sq - s12 - s13)
      + (12 - p4sq + s12 + s13)/4 * J9) / (eps^2 * p4sq^2)
