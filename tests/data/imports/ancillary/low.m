{{1, 1/2}, {0, -6*Log[GoldenRatio]}, {unknown[1], unknown[2]}}
