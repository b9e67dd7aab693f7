\\ Two-bridge knots K(p/q) of 3 to 14 crossings, one of each mirror pair. Order: crossings.

\\ The even terms of r = e1 - 1/(e2 - 1/(...)).
even_terms(r) = my(e = 2 * round(r / 2)); if (r == e, [e], concat(e, even_terms(1 / (e - r))));

\\ The Kauffman bracket, in x and up to a unit, of the closure of a rational tangle.
bracket(terms) =
{
  my(loop = -x^2 - x^-2, f = 1, g = 0, A = x);
  forstep (i = #terms, 1, -1,
    for (j = 1, terms[i], [f, g] = [A * f, f / A + (A + loop / A) * g]);
    [f, g] = [g, f]; A = 1 / A);
  f += loop * g;
  f / x^valuation(f, x);
}

\\ The coefficients of the Jones polynomial, up to sign and reversal.
jones_coefficients(terms) = Vec(substpol(bracket(terms), x^4, x));

knot(crossings, p, q) =
{
  my(terms = contfrac(p / q), e = even_terms(p / if (q % 2, q - p, q)), n = #e);
  my(seifert = matrix(n, n, i, j, if (i == j, e[i] / 2, j == i + 1)));
  my(form = seifert + seifert~, inertia = qfsign(form));
  my(alexander = matdet(seifert - x * seifert~), symmetric = alexander / x^(n / 2));
  my(jones = jones_coefficients(terms));
  \\ The Arf invariant is the value that the Seifert form takes most often modulo 2.
  my(odd = 0);
  forvec (v = vector(n, i, [0, 1]), odd += (v * seifert * v~) % 2);
  [crossings, abs(matdet(form)), q, #terms, vecmax(terms), n / 2, inertia[1] - inertia[2],
   odd > 2^(n - 1), subst(symmetric'', x, 1) / subst(symmetric, x, 1) / 2,
   abs(pollead(alexander)), normlp(Vec(alexander), oo), polsturm(alexander),
   #jones - 1, normlp(jones, oo),
   normlp(e, 1) / 2 + 1 - sum(i = 2, n, e[i - 1] * e[i] > 0),
   normlp(e, oo) == 2, (q^2 + 1) % p == 0, q == 1];
}

{
  print("crossings,determinant,q,twist_regions,longest_twist,genus,signature,arf,casson,",
        "alexander_lead,alexander_height,alexander_real_roots,jones_span,jones_height,",
        "braid_index,is_fibred,is_amphichiral,is_torus");
  for (crossings = 3, 14,
    forstep (p = 3, fibonacci(crossings + 1), 2,
      for (q = 1, p \ 2,
        if (gcd(p, q) == 1 && q <= abs(centerlift(1 / Mod(q, p)))
            && vecsum(contfrac(p / q)) == crossings,
          print(strjoin(knot(crossings, p, q), ","))))));
}
