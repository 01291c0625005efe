(* The massive bubble and its tadpole. *)
{{0, 0},
 {2*msq/(s*(4*msq - s)), -2*msq/(s*(4*msq - s))}}
