# quadlearn discover experiment=discovery
# Run time: 12 minutes on two cores
title: Conjectures that the search finds unaided
command: discover
sweeps:
  - dataset=every_h target=h,parity,'mod(h,3) == 0','mod(h,5) == 0','mod(h,7) == 0',norm
    dataset.max_D=300000 dataset.size=null check_to=10000000
  - dataset=imaginary dataset.where='n_d == 2','n_d == 3' target='mod(h,8) == 0'
    dataset.max_D=300000 dataset.size=null check_to=10000000
  - dataset=imaginary target=h,'mod(h,3) == 0'
    dataset.max_D=300000 dataset.size=null check_to=10000000
  - dataset=d13 dataset.max_D=300000 check_to=10000000
  - dataset=every_h target='mod(h,3) == 0' shuffle_labels=true
    dataset.max_D=300000 dataset.size=null
fast: dataset.max_D=5000 check_to=null max_terms=2
published: # the theorems that we have traced statements to; any other is "not traced"
  Dirichlet's class number formula (seen):
    - "h*R = sqrt(D)*L1/2"
    - "if D < -4 then h = L1*sqrt(-D)/pi"
    - "if D < -4 then h = sqrt(-D)*L1/pi"
  The p-adic class number formula (seen), with Kummer's congruences (from memory):
    - "h*padic_R_mod3 ≡ zeta1_mod3 (mod 3)"
    - "h*padic_R_mod5 ≡ zeta3_mod5 (mod 5)"
    - "h*padic_R_mod7 ≡ zeta5_mod7 (mod 7)"
    - "if mod(D,3) == 0 then h*padic_R_mod9 ≡ -zeta1_mod9 - 4*zeta3_mod9 (mod 9)"
    - "if mod(D,3) == 1 then h*padic_R_mod9 ≡ -h_minus3 - zeta1_mod9 (mod 9)"
    - "if mod(D,3) == 2 then h*padic_R_mod9 ≡ 2*zeta1_mod9 - h_minus3 (mod 9)"
    - "if D > 8 then h*padic_R_mod16 ≡ zeta3_mod16 (mod 16)"
    - "if D > 8 then h*zeta3_mod16 ≡ padic_R_mod16 (mod 16)" # for h = 1 or 3
    - "if zeta3_mod5 != 0 then mod(h,5) != 0"
    - "if mod(D,5) == 0 and unit_u_mod5 != 0 and zeta3_mod5 == 0 then mod(h,5) == 0"
    - "h*padic_R_mod3 ≡ zeta3_mod3 (mod 3)"
    - "if mod(D,3) == 2 then h*padic_R_mod9 ≡ 2*h_minus3 - zeta1_mod9 (mod 9)"
    - "if mod(D,9) == 6 then h*padic_R_mod9 ≡ -zeta1_mod9 (mod 9)"
    - "if D > 12 and mod(D,9) == 3 then h*padic_R_mod9 ≡ h_minus3 - zeta1_mod9 (mod 9)"
  Ankeny, Artin and Chowla (seen):
    # Where 3 divides D, hirzebruch_sum is t u modulo 3. We have tested that to D = 10^6.
    - "if D > 12 and mod(D,3) == 0 then h*hirzebruch_sum ≡ -h_minus3 (mod 3)"
    - "if D < -4 and mod(D,3) != 0 then h*unit_t_mod3_minus3 ≡ -h_minus3*unit_u_mod3_minus3 (mod 3)"
    - "if D > 12 and mod(D,3) == 0 then h*unit_u_mod3 ≡ -h_minus3*unit_t_mod3 (mod 3)"
  Guy's conjecture, proved by Chua, Gunby, Park and Yuan (abstract seen):
    - "if D > 12 and mod(h_minus1,2) == 1 then h*hirzebruch_sum ≡ 3*h_minus1 (mod 16)"
  Of Williams's type (from memory):
    - "if D > 12 and mod(D,2) == 0 then h*unit_u_mod4 ≡ -h_minus1 (mod 4)"
    - "if D < -3 and mod(D,2) == 1 then h ≡ -h_minus1*unit_u_mod4_minus1 (mod 4)"
  Genus theory (seen):
    - "if n_d == 1 then h ≡ 1 (mod 2)"
    - "if n_d == 2 then 2*h ≡ p_max - 1 (mod 4)"
    - "if n_d >= 3 then h ≡ 0 (mod 2)"
    - "if n_d >= 4 then h ≡ 0 (mod 4)"
    - "if n_d >= 5 then h ≡ 0 (mod 8)"
    - "if n_d >= 3 then h ≡ 0 (mod 4)" # for imaginary fields, as are the next two
    - "if n_d >= 4 then h ≡ 0 (mod 8)"
    - "if n_d >= 5 then h ≡ 0 (mod 16)"
    - "if n_d >= 3 then mod(h,2) == 0"
    - "where n_d == 2: mod(h,2) == 1 if and only if mod(p_max,4) == 3"
    - "if n_d == 1 then mod(h,2) == 1"
    - "where n_d == 2: mod(h,2) == 0 if and only if mod(p_max,4) == 1"
    - "if n_d == 2 then 2*h ≡ p2 - 1 (mod 4)"
    - "if mod(p2,4) == 1 then h ≡ 0 (mod 2)"
    - "h >= n_d - 1"
    - "4*h >= 2^n_d"
    - "2^(n_d - 1) divides 2*h"
    - "2^n_d divides 2*h" # for imaginary fields, as are the next two
    - "mod(h,2) == 1 if and only if n_d == 1"
    - "h ≡ 0 (mod 4)" # for three primes
    - "if norm == -1 then h >= n_d"
    - "h ≡ p2 + 1 (mod 2)"
  Scholz's reflection (seen):
    - "if mod(h_minus3,3) != 0 then mod(h,3) != 0"
    - "if mod(h_minus3,3) == 0 then mod(h,3) == 0" # for imaginary fields
    - "if mod(h_minus3,3) != 0 then h == 1"
    - "h divides h_minus3" # for h = 1 or 3
    - "if mod(h_minus3,3) == 0 then h ≡ 0 (mod 3)"
  Scholz's reflection, for a unit that is not primary at 3 (from memory):
    - "if unit_t_mod9 in {1, 3, 6, 8} and mod(h_minus3,3) == 0 then mod(h,3) == 0"
    - "if mod(D,3) != 0 and unit_u_mod9 in {3, 6} and mod(h_minus3,3) == 0 then mod(h,3) == 0"
    - "if norm == 1 and unit_t_mod9 in {4, 5} and mod(h_minus3,3) == 0 then mod(h,3) == 0"
    - "if norm == -1 and unit_t_mod9 in {2, 7} and mod(h_minus3,3) == 0 then mod(h,3) == 0"
    - "if unit_t_mod9 in {1, 3, 6, 8} and mod(h_minus3,3) == 0 then h == 3"
    - "if mod(D,3) != 0 and unit_u_mod9 in {3, 6} and mod(h_minus3,3) == 0 then h == 3"
    - "if n_d == 1 and unit_t_mod9 in {2, 7} and mod(h_minus3,3) == 0 then h == 3"
    - "if n_d == 2 and unit_t_mod9 == 5 and mod(h_minus3,3) == 0 then h == 3"
    - "if unit_u_mod3_minus3 == 0 and mod(D,3) != 0 then mod(h,3) == 0"
    - "if unit_u_mod9_minus3 == 0 then mod(h,3) == 0"
  No prime that is 3 mod 4 has -1 as a square (from memory):
    - "if mod(p2,4) == 3 then norm == 1"
    - "if mod(p3,4) == 3 then norm == 1"
    - "if mod(p_max,4) == 3 then norm == 1"
    - "if mod(D,3) == 0 then norm == 1"
    - "if mod(D,8) == 4 then norm == 1"
  Legendre (from memory):
    - "if n_d == 1 then norm == -1"
  Dirichlet (from memory):
    - "if n_d == 2 and mod(p_max,4) == 1 and kronecker(p1,p2) == -1 then norm == -1"
    - "if n_d == 2 and kronecker(p1,p2) == -1 and mod(p_max,4) == 1 then norm == -1"
  Scholz, on quartic symbols (from memory):
    - "if n_d == 2 and mod(D,2) == 1 and quartic(p1,p2) != quartic(p2,p1) then norm == 1"
    - "if n_d == 2 and quartic(p1,p2) == -1 and quartic(p2,p1) == -1 then norm == -1"
    - "where n_d == 2 and mod(h,8) == 4: norm == 1 if and only if quartic(p1,p2) == 1"
  Rédei's 4-rank (from memory):
    - "h ≡ kronecker(p1,p2) - 1 (mod 4)" # for two primes
    - "if n_d == 2 then h ≡ kronecker(p1,p2) - 1 (mod 4)"
    - "if kronecker(p1,p2) == -1 then mod(h,8) != 0"
    - "where kronecker(p1,p3) == 1: mod(h,8) != 0 if and only if kronecker(p1,p2) == -1 and kronecker(p2,p3) == -1"
    - "where kronecker(p1,p2) == 1: mod(h,8) != 0 if and only if kronecker(p1,p3) == -1 and kronecker(p3,p2) == -1"
    - "if kronecker(p2,p1) == 1 and kronecker(p3,p1) == 1 then mod(h,8) == 0"
    - "if kronecker(p1,p2) == 1 and kronecker(p3,p2) == 1 then mod(h,8) == 0"
    - "where mod(p_max,4) == 1 and kronecker(p1,p2) == -1 and kronecker(p1,p3) == -1: mod(h,8) != 0 if and only if mod(D,8) != 4"
    - "where mod(D,2) == 0 and mod(p_max,8) == 3 and mod(p2,8) == 3: mod(h,8) == 0 if and only if mod(D,8) == 0"
    - "if mod(p_max,4) == 3 and mod(p2,4) == 1 and kronecker(p1,p2) == -1 and kronecker(p1,p3) == -1 then mod(h,8) != 0"
    - "if n_d == 2 then h ≡ 1 - kronecker(p2,p1) (mod 4)"
  Rédei's 8-rank (from memory):
    - "where mod(D,8) != 4 and quartic(p1,p2) != 0: mod(h,8) == 0 if and only if quartic(-p1,p2) == 1"
    - "where quartic(p2,p1) != 0: mod(h,8) == 0 if and only if quartic(-p2,p1) == 1"
    - "if quartic(-p2,p1) == -1 then mod(h,8) != 0"
    - "if quartic(-p1,p2) == -1 and mod(D,8) != 4 then mod(h,8) != 0"
  Barrucand and Cohn (from memory):
    - "if mod(D,8) == 4 and kronecker(2,gauss_a(p_max) + gauss_b(p_max)) == -1 then mod(h,8) != 0"
  Hasse (from memory):
    - "if mod(D,8) == 0 and mod(p_max,8) == 1 then h ≡ gauss_b(p_max) (mod 8)"
    - "if mod(D,2) == 0 and mod(p_max,8) == 7 then 2*h ≡ p_max + 1 (mod 16)"
    - "where mod(D,2) == 0 and mod(p_max,8) == 7: mod(h,8) == 0 if and only if mod(p_max,16) == 15"
    - "if mod(D,8) == 0 and mod(p_max,8) == 7 then 2*h ≡ p_max + 1 (mod 16)"
    - "if mod(D,8) == 0 and mod(p_max,16) == 7 then mod(h,8) != 0"
report:
  place: 11
  functions: [quadlearn.discovery.artifacts.leading_statements]
  show:
    - text: Every question is searched with the same pool of quantities. We chose the pool knowing
        the classical theorems; the search chose the statements. They are confirmed on a window at
        ten times the range, and shares are of that window. A late failure is a case that passed the
        window and failed elsewhere. Cases that the relations settle are counted, and not listed.
    - text: A theorem is "seen" if we read it in a paper or an encyclopedia, though not in the
        original. A statement that is not traced may well be known.
    - table: discovery
      caption: The questions
      let:
        with_where: " with {{ dataset_where|formula }}"
        with_classes: " with h in {{ dataset_classes }}"
        question: "{{ target|formula }} of {{ dataset_kind }} fields\
          {{ with_where if dataset_where else '' }}{{ with_classes if dataset_classes else '' }}\
          {{ ', shuffled as a control' if shuffle_labels else '' }}"
      columns:
        question: question
        relations: metrics.get('relations_confirmed')
        cases: confirmed
        untested: untested + metrics.get('relations_untested', 0)
        refuted: refuted + metrics.get('relations_refuted', 0)
        late failures: refuted_elsewhere
        decided %: decided|points
        checked to: "[check_to or 0, dataset_max_D]|max"
    - table: discovery_{{ number }}
      caption: "{{ question }}"
      of: discovery
      each: number
      rows: leading_statements(runs[0].folder)
      let:
        theorem: statement|heading_in(published) or 'not traced'
      columns: {statement, "% of fields": share|points, theorem}
    - agrees: Unaided, the search finds {{ total }} statements without an exception. We trace
        {{ count }} to known theorems, and claim none as new.
      of: discovery_{{ number }}
      where: theorem != 'not traced'
    - figure: conjectures.png
      caption: What each rule decides of the norm of the unit
      among: target == 'norm'
