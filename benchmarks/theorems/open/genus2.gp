\\ 120 random curves y^2 = sextic of genus 2 over each prime field with 3 to 101 elements.

random_sextic(p) =
{
  my(f);
  until(poldegree(f) == 6 && poldisc(f) % p != 0, f = Pol(vector(7, i, random(p))));
  f * Mod(1, p);
}

row(p, sextic) =
{
  my(frobenius = hyperellcharpoly(sextic));
  my(traces = polsym(frobenius, 3));  \\ of the powers 0 to 3
  my(degrees = [poldegree(f) | f <- factor(sextic)[, 1]]);
  my(has_odd_factor = #[d | d <- degrees, d % 2] > 0);
  my(power = sextic^((p - 1) / 2));
  my(hasse_witt = matrix(2, 2, i, j, polcoef(power, i*p - j) * Mod(1, p)));
  [
    "p", p;
    "points1", p + 1 - traces[2];
    "points2", p^2 + 1 - traces[3];
    "points3", p^3 + 1 - traces[4];
    "a1", polcoef(frobenius, 3);
    "a2", polcoef(frobenius, 2);
    "jacobian", subst(frobenius, x, 1);
    "twist_jacobian", subst(frobenius, x, -1);
    "weierstrass", #[d | d <- degrees, d == 1];
    "factors", #degrees;
    "two_rank", #degrees - 1 - has_odd_factor;
    "p_rank", matrank(hasse_witt^2);
    "hasse_witt_trace", lift(trace(hasse_witt));
    "hasse_witt_det", lift(matdet(hasse_witt));
    "simple", polisirreducible(frobenius)
  ];
}

print(strjoin(row(5, Mod(1, 5) * (x^6 + 1))[, 1], ","));
setrand(1);
forprime(p = 3, 101, for(i = 1, 120, print(strjoin(row(p, random_sextic(p))[, 2], ","))));
quit
