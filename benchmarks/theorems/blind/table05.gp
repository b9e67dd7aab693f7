\\ Squarefree integer polynomials of degree 2 to 8 with small coefficients and a nonzero constant
\\ term: a seeded sample. Order: degree.

cell(value) = if (type(value) == "t_REAL", strprintf("%.12g", value), Str(value));

invariants(f) =
{
  my(n = poldegree(f), coefficients = Vec(f), nonzero = select(c -> c, coefficients));
  my(roots = polroots(f), moduli = abs(roots) * 1.);
  [n, pollead(f), polcoef(f, 0), #nonzero, normlp(coefficients, oo), normlp(coefficients, 1),
   sqrt(norml2(coefficients)), subst(f, x, 1), subst(f, x, -1), poldisc(f),
   #factor(f)~, polsturm(f), polsturm(f, [0, oo]),
   sum(i = 2, #nonzero, nonzero[i - 1] * nonzero[i] < 0),
   #select(r -> r < 1 - 1e-20, moduli),
   pollead(f) * vecprod([max(1, r) | r <- moduli]), vecmax(moduli), vecmin(moduli),
   vecmax(abs(polroots(f'))),
   vecmin(concat(vector(n - 1, i, vector(n - i, j, abs(roots[i] - roots[i + j])))))];
}

{
  setrand(5);
  print("degree,leading,constant,terms,height,length,euclidean_norm,value_at_one,",
        "value_at_minus_one,discriminant,irreducible_factors,real_roots,positive_roots,",
        "sign_changes,roots_in_disc,mahler_measure,max_root_modulus,min_root_modulus,",
        "max_critical_modulus,root_separation");
  for (n = 2, 8,
    my(sample = Set(vector(70 * n, i,
      my(bound = 1 + random(6));
      Pol(concat(1 + random(2) * random(bound), vector(n, j, random([-bound, bound])))))));
    foreach (sample, f,
      if (polcoef(f, 0) && issquarefree(f), print(strjoin(apply(cell, invariants(f)), ",")))));
}
