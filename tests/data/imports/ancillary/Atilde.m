(* eps T, and a multiple of the bubble with a squared propagator. *)
Atilde = {{-Log[W[1]], 0},
  {Log[W[3]], -Log[W[2]]}};
