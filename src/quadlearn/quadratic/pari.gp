\\ What pari.py builds a script from. Each paragraph defines one function, and a script gets those
\\ that it calls.

\\ f() is computed at most once for each field that is tested.
once(key, f) = my(x); if(!mapisdefined(known, key, &x), x = f(); mapput(known, key, x)); x;

twist(D, k) = my(E = quaddisc(k*D)); if(E == 1, error("missing"), E);

field_of(p) = if(p, quaddisc(p), error("missing"));

ramified(D) = once(["primes", D], () -> factor(abs(D))[, 1]);

ramified_prime(D, i) = my(p = ramified(D)); if(i <= #p, p[i], 0);

\\ quadclassunit assumes the generalised Riemann hypothesis. The field of D = 1 is Q.
class_group(D) = if(D == 1, [], once(["group", D], () -> Vecrev(quadclassunit(D).cyc)));

class_number(D) = vecprod(class_group(D));

narrow_group(D) = once(["narrow", D], () -> bnfnarrow(bnfinit(quadpoly(D), 1))[2]);

group_rank(group, q) = #select(n -> n % q == 0, group);

unit(D) = once(["unit", D], () -> quadunit(D));

regulator(D) = if(D < 0, 1, once(["R", D], () -> quadregulator(D)));

l_value(D) = once(["L1", D], () -> lfun(D, 1));

coefficient(D, n) = sumdiv(n, m, kronecker(D, m));

zeta_sum(D) = once(["S_zeta", D], () -> sum(n = 1, 1000, coefficient(D, n)/n, 0.));

character_sum(D) = once(["S_chi", D], () -> sum(n = 1, 1000, kronecker(D, n)/n, 0.));

\\ The partial quotient and the norm at each step of the principal cycle, the largest quotient first.
cycle(D) = {
  once(["cycle", D], () ->
    my(r = sqrtint(D), P = r - (r + D) % 2, Q = 2, steps = List());
    until(Q == 2, my(a = (P + r)\Q); listput(steps, [a, Q/2]); P = a*Q - P; Q = (D - P^2)/Q);
    Vec(steps));
}

hirzebruch_sum(D) = my(c = cycle(D)); if(#c % 2, 0, -sum(i = 1, #c, (-1)^i*c[i][1]));

turning_step(D, steps) = my(k = max(#cycle(D)\2, 1)); if(k <= steps, k, 0);

least_norm(D, steps, i) = {
  my(c = cycle(D), norms = Set(vector(min(steps, #c - 1), k, c[k + 1][2])));
  if(i <= #norms, norms[i], 0);
}

siegel_sum(N, k) = {
  once(["siegel", N, k], () ->
    my(s = 0);
    forstep(b = N % 2, sqrtint(N), 2, s += if(b, 2, 1)*sigma((N - b^2)/4, k));
    s);
}

\\ 60 zeta_K(-1), 120 zeta_K(-3) or 49140 zeta_K(-5).
zeta_value(D, k) = {
  if(k < 5, siegel_sum(D, k), siegel_sum(4*D, 5) + (24 + 32*kronecker(D, 2))*siegel_sum(D, 5));
}

\\ (1 - chi(p)/p) 2 log_p(unit)/sqrt(D) modulo the prime power M.
padic_regulator(D, M) = {
  once(["padic", D, M], () ->
    my(p, k = isprimepower(M, &p), n = if(p == 2, 24, p^3 - p));
    my(x = liftint((unit(D)*Mod(1, p^(k + 10)))^n) - 1);
    (1 - kronecker(D, p)/p)*imag(sum(i = 1, k + 5, -(-x)^i/i))/n % M);
}

\\ h(-kD) from the terms of its series that have no prime above P, rounded as genus theory allows.
estimated_twist(D, k, P) = {
  once(["estimate", D, k, P], () ->
    my(E = quaddisc(-k*D), s = 0., rest = 1, t = omega(E));
    for(n = 1, sqrtint(-81*E\16),
      if(n == 1 || vecmax(factor(n)[, 1]) <= P,
        my(x = n/sqrt(-E)); s += kronecker(E, n)*(erfc(sqrt(Pi)*x) + exp(-Pi*x^2)/(Pi*x))));
    s *= if(E == -3, 3, E == -4, 2, 1);
    foreach(ramified(D), p, if(p > P && 2*k % p, rest *= p));
    if(rest >= (P + 1)^2, t = 0);
    my(least = 2^max(t - 1, 0), gap = if(t == 1, 2, least));
    least + gap*max(round((s - least)/gap), 0));
}

\\ Reals have 38 digits, so those that agree in 30 are the same number.
difference(x, y) = my(z = x - y); if(type(z) == "t_REAL" && abs(z) < 1e-30*abs(x), 0, z);

settled(x) = if(type(x) == "t_REAL" && abs(x - round(x)) < 1e-30, round(x), x);

whole(x) = x = settled(x); if(type(x) == "t_INT", x, error("undefined"));

quotient(x, y) = if(y, x/y, error("undefined"));

modulo(x, y) = settled(x - y*floor(settled(quotient(x, y))));

raised(x, y) = {
  y = settled(y);
  if((x < 0 && type(y) != "t_INT") || (!x && y < 0), error("undefined"), settled(x)^y);
}

square_root(x) = if(x < 0, error("undefined"), settled(sqrt(x)));

logarithm(x) = if(x > 0, log(x), error("undefined"));

order_at(n, p) = if(n && p > 1, valuation(n, p), error("undefined"));

quartic(a, p) = {
  if(p % 4 != 1 || !isprime(p) || kronecker(a, p) != 1, 0, ispower(Mod(a, p), 4), 1, -1);
}

\\ The odd a and the even b with p = a^2 + b^2.
two_squares(p) = {
  if(p % 4 != 1 || !isprime(p), return([0, 0]));
  my(v = abs(qfbsolve(Qfb(1, 0, 1), p)));
  if(v[1] % 2, v, Vecrev(v));
}

\\ f(), or the word "missing" or "undefined". Any other error ends the script.
attempt(f) = iferr(f(), E, component(E, 1)[1], errname(E) == "e_USER");

\\ f() and g(). One side that is false decides, even if the other has no value.
both(f, g) = {
  my(x = attempt(f));
  if(!x || !g(), 0, type(x) == "t_STR", error(x), 1);
}

either(f, g) = !both(() -> !f(), () -> !g());

\\ Each statement is [label, where, claim]. Prints a line for each, and counts those that fail.
all_hold(statements, sign_of_D) = {
  my(fields = vector(#statements), wrong = fields, least = fields, start = getwalltime(), told = 0);
  for(n = max(3, first), limit,
    my(D = sign_of_D*n, seconds = (getwalltime() - start)/1000);
    if(seconds >= 60*minutes,
      print("Time is up, so only |D| < ", n, " was tested. To go further, raise minutes in the script.");
      break);
    if(seconds >= told + 30, told = seconds; print("  at D = ", D));
    if(!isfundamental(D), next);
    known = Map();
    for(i = 1, #statements,
      my(s = statements[i], x = attempt(() -> if(s[2](D), s[3](D) != 0, "elsewhere")));
      if(x === "elsewhere" || x === "missing", next);
      fields[i]++;
      if(x === 1, next);
      if(!wrong[i], least[i] = Str("D = ", D, if(x, ", where it is undefined", "")));
      wrong[i]++));
  for(i = 1, #statements,
    print(statements[i][1], ": ", if(
      wrong[i], Str("FAILS on ", wrong[i], " of ", fields[i], " fields, first at ", least[i]),
      fields[i], Str("holds on all ", fields[i], " fields"),
      "applies to 0 fields")));
  if(!vecsum(fields), print("Nothing was tested."));
  vecsum(fields) && !vecsum(wrong);
}
