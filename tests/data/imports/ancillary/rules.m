Letters = {W[1] -> msq, W[2] -> 4*msq - s,
   W[3] -> (beta - 1)/(beta + 1)};

Roots = beta -> Sqrt[1 - 4*msq/s]
