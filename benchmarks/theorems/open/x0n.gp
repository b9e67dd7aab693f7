\\ The modular curves X_0(N) for N from 5 to 3000.

\\ The subspaces, as mfdim numbers them.
[NEW, CUSPIDAL, FULL] = [0, 1, 4];

row(N) =
{
  my(factors = factor(N)[, 1]);
  my(index = N * vecprod([1 + 1/p | p <- factors]));
  my(genus = mfdim([N, 2], CUSPIDAL));
  my(fricke_fixed = qfbclassno(-4*N) + if(N % 4 == 3, qfbclassno(-N), 0));
  my(index_X1 = N^2 * vecprod([1 - 1/p^2 | p <- factors]) / 2);
  my(cusps_X1 = sumdiv(N, d, eulerphi(d) * eulerphi(N/d)) / 2);
  [
    "level", N;
    "index", index;
    "cusps", mfnumcusps(N);
    "nu2", sum(a = 0, N - 1, (a^2 + 1) % N == 0);
    "nu3", sum(a = 0, N - 1, (a^2 + a + 1) % N == 0);
    "genus", genus;
    "genus_plus", (2*genus + 2 - fricke_fixed) / 4;
    "fricke_fixed", fricke_fixed;
    "new_dim", mfdim([N, 2], NEW);
    "dim_M2", mfdim([N, 2], FULL);
    "dim_S4", mfdim([N, 4], CUSPIDAL);
    "dim_S6", mfdim([N, 6], CUSPIDAL);
    "genus_X1", 1 + index_X1/12 - cusps_X1/2;  \\ from level 5 it has no elliptic points
    "sturm", index \ 6;
    "omega", #factors;
    "is_prime", isprime(N);
    "squarefree", issquarefree(N)
  ];
}

print(strjoin(row(5)[, 1], ","));
for(N = 5, 3000, print(strjoin(row(N)[, 2], ",")));
quit
