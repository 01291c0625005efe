{\!\(\*SuperscriptBox[\(j[b, 2, 0]\),
TagBox[
RowBox[{"(",
RowBox[{"1", ",", "0"}], ")"}],
Derivative],
MultilineFunction->None]\)[s,x]==0,
Derivative[1, 0][j[b, 1, 1]][s, x] == (2 x M^2 j[b,2,0][s,x] - (2 x M^2 - \[Epsilon] s) j[b,1,1][s,x])/(s (4 x M^2 - s)),
x D[j[b,2,0][s,x], x] + \[Epsilon] j[b,2,0][s,x] == 0,
M^2 ((2 - 4 \[Epsilon]) j[b,1,1][s,x] - 2 j[b,2,0][s,x]) == (4 x M^2 - s) Derivative[0, 1][j[b, 1, 1]][s, x]}
