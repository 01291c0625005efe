{{-(\[Epsilon]/msq), 0},
 {-2/(4*msq - s), (2 - 4*\[Epsilon])/(4*msq - s)}}
