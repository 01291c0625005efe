* The Feynman rules of QCD in Feynman gauge, with a top quark and its Yukawa coupling.
* The signs are those of Peskin and Schroeder. Each gs, and the 1/v of the Higgs boson, are left out.
Symbols nl, mt, mt2, dm(:1);
Vectors q, q1,...,q4;
Indices line, nu, nu1,...,nu4, <a1=Nc>,...,<a5=Nc>, i1=Nc, i2=Nc, i3=Nc;
CFunctions Den, T, f, Gluons, FourGluons;
Functions Slash, Gamma;

* Each Den(q, m2) is 1/(q^2 - m2).
#procedure rules
  id Line([g], 0, q?, nu1?, a1?, nu2?, a2?) = -i_ * d_(nu1, nu2) * d_(a1, a2) * Den(q, 0);
  id Line([c], line?, q?, nu1?, a1?, nu2?, a2?) = i_ * d_(a1, a2) * Den(q, 0);
  id Line([q], line?, q?, nu1?, i1?, nu2?, i2?) = i_ * Slash(line, q, 0) * d_(i1, i2) * Den(q, 0);
  id Line([t], line?, q?, nu1?, i1?, nu2?, i2?) = i_ * Slash(line, q, mt) * d_(i1, i2) * Den(q, mt2);
  id Loop([q]) = nl;
  id Loop([t]) = 1;
  id Loop([c]) = 1;
  id Leg([H], ?a) = 1;

  id Vertex([ttH], line?, q1?, nu1?, i1?, q2?, nu2?, i2?, ?a) = -i_ * mt * d_(i1, i2);
  id Vertex([qqg]?{[qqg], [ttg]}, line?, q1?, nu1?, i1?, q2?, nu2?, i2?, q3?, nu3?, a3?)
    = i_ * Gamma(line, nu3) * T(i1, i2, a3);
  id Vertex([ccg], line?, q1?, nu1?, a1?, q2?, nu2?, a2?, q3?, nu3?, a3?) = f(a1, a3, a2) * q1(nu3);
  id Vertex([ggg], 0, q1?, nu1?, a1?, q2?, nu2?, a2?, q3?, nu3?, a3?)
    = f(a1, a2, a3) * Gluons(q1, nu1, q2, nu2, q3, nu3);
  id Vertex([gggg], 0, q1?, nu1?, a1?, q2?, nu2?, a2?, q3?, nu3?, a3?, q4?, nu4?, a4?)
    = FourGluons(nu1, a1, nu2, a2, nu3, a3, nu4, a4)
    + FourGluons(nu1, a1, nu3, a3, nu2, a2, nu4, a4)
    + FourGluons(nu1, a1, nu4, a4, nu2, a2, nu3, a3);
  repeat;
    id once FourGluons(nu1?, a1?, nu2?, a2?, nu3?, a3?, nu4?, a4?)
      = -i_ * f(a1, a2, a5) * f(a3, a4, a5) * (d_(nu1, nu3)*d_(nu2, nu4) - d_(nu1, nu4)*d_(nu2, nu3));
    sum a5;
  endrepeat;

* A loop's d^dk/(2 pi)^d is i/(16 pi^2) times gridder's measure, and (4 pi)^eps exp(-eps gamma) goes into gs.
  Multiply i_^`LOOPS';
  .sort
#endprocedure

* f(a,b,c) = -2i Tr([Ta, Tb] Tc), and then Fierz's identity. There are three colours and five light flavours.
#procedure colour
  .sort
  Dimension Nc;
  repeat;
    id once f(a1?, a2?, a3?) = -2*i_ * (T(i1, i2, a1)*T(i2, i3, a2) - T(i1, i2, a2)*T(i2, i3, a1)) * T(i3, i1, a3);
    sum i1, i2, i3;
  endrepeat;
  repeat id T(i1?, i2?, a1?) * T(a2?, a3?, a1?) = (d_(i1, a3)*d_(a2, i2) - d_(i1, i2)*d_(a2, a3)/Nc) / 2;
  Multiply replace_(Nc, 3, nl, 5);
  .sort
  Dimension d;
#endprocedure

* The Lorentz and Dirac algebra, in d dimensions.
#procedure traces
  id Gluons(q1?, nu1?, q2?, nu2?, q3?, nu3?)
    = d_(nu1, nu2)*(q1(nu3) - q2(nu3)) + d_(nu2, nu3)*(q2(nu1) - q3(nu1)) + d_(nu3, nu1)*(q3(nu2) - q1(nu2));
  id Slash(line?, q?, mt?) = g_(line, q) + mt*gi_(line);
  id Gamma(line?, nu?) = g_(line, nu);
  #do LINE = 1, `FERMIONS'
    tracen, `LINE';
  #enddo
  id mt^2 = mt2;
  .sort
#endprocedure

* The term of first order in dm, if the bare top mass is mt (1 + dm) in the propagators and the Yukawa coupling.
#procedure counterterm
  id mt2 = mt2 * (1 + 2*dm);
  id Den(q?, mt2) = Den(q, mt2) + 2*dm*mt2 * Den(q, mt2)^2;
  if (count(dm, 1) == 0) Discard;
  id dm = 1;
  .sort
#endprocedure
