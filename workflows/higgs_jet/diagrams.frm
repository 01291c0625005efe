* The one-loop gg -> Hg helicity amplitudes from their twelve diagrams, in Feynman gauge.
*
*     form -q diagrams.frm > diagrams.out
*
* All gluons are incoming, with s = (p1 + p2)^2, t = (p1 + p3)^2 and u = (p2 + p3)^2.
* The factor g^3 f^(a1 a2 a3) / (16 pi^2 v) is left out.
Symbols d, s, t, u, mt, mt2, h1, h2, h3, [d-3];
Dimension d;
Vectors k, q, n, p1, p2, p3, e1, e2, e3;
Indices mu;
CFunctions Den;
Functions Quark, Gluon;
Off statistics;
Format nospaces;
Format 110;

* A closed loop has the factor -1, its measure i, and the Higgs vertex -i mt.
#define LOOP "(-mt)"

* The gluons a, b and c follow each other on the loop. The colour trace is -i f^(abc) / 4.
#procedure box(a,b,c,sign)
  + `LOOP' * (-i_*`sign'/4)
    * Quark(k + p`b' + p`c') * Gluon(e`c') * Quark(k + p`b') * Gluon(e`b') * Quark(k) * Gluon(e`a') * Quark(k - p`a')
#endprocedure

* The gluons a and b merge, with the invariant x, and the quark runs either way. The colour is f^(abc) / 2.
#procedure triangles(a,b,c,x)
  + `LOOP' * (-i_/`x'/2)
    * (e`a'.e`b'*(p`a'(mu) - p`b'(mu)) + 2*e`a'.p`b'*e`b'(mu) - 2*e`b'.p`a'*e`a'(mu))
    * (Quark(k + p`c') * Gluon(e`c') * Quark(k) * Gluon(mu) * Quark(k - p`a' - p`b')
     + Quark(k) * Gluon(mu) * Quark(k - p`a' - p`b') * Gluon(e`c') * Quark(k - p1 - p2 - p3))
#endprocedure

Local M =
#call box(1,2,3,1)
#call box(2,3,1,1)
#call box(3,1,2,1)
#call box(2,1,3,(-1))
#call box(1,3,2,(-1))
#call box(3,2,1,(-1))
#call triangles(1,2,3,s)
#call triangles(2,3,1,u)
#call triangles(3,1,2,t)
;
id Quark(q?) = i_*(g_(1, q) + mt*g_(1))*Den(q, mt2);
id Gluon(mu?) = i_*g_(1, mu);
tracen, 1;
id mt^2 = mt2;
.sort

* The polarisations of helicity h, times sqrt(2 s t u). The vector n is normal to all gluons.
id e1 = s*p3 - u*p1 - t*p2 + i_*h1*n;
id e2 = u*p1 - t*p2 - s*p3 + i_*h2*n;
id e3 = t*p2 - s*p3 - u*p1 + i_*h3*n;
id n.n = -s*t*u;
id n.q?{p1, p2, p3} = 0;

* The loop averages n over the d - 3 directions that are normal to the gluons.
id k.n^2 = (4*t*u*k.p1*k.p2 - (u*k.p1 + t*k.p2 - s*k.p3)^2 - s*t*u*k.k) / [d-3];
id k.n = 0;

id q?{p1, p2, p3}.q? = 0;
id p1.p2 = s/2;
id p1.p3 = t/2;
id p2.p3 = u/2;
.sort

Drop M;
Local Mppp = M * replace_(h1, 1, h2, 1, h3, 1);
Local Mppm = M * replace_(h1, 1, h2, 1, h3, -1);
Local Mpmp = M * replace_(h1, 1, h2, -1, h3, 1);
Local Mmpp = M * replace_(h1, -1, h2, 1, h3, 1);
Bracket Den, [d-3], i_;
Print;
.end
