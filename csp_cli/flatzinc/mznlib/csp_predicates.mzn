% What fzn-csp propagates itself. FlatZinc's arrays all count from 1, so first indices are passed.
predicate csp_all_different(array[int] of var int: x);
predicate csp_alldifferent_except_0(array[int] of var int: x);
predicate csp_circuit(array[int] of var int: x, int: first);
predicate csp_subcircuit(array[int] of var int: x, int: first);
predicate csp_inverse(array[int] of var int: f, array[int] of var int: g, int: f_first, int: g_first);
predicate csp_cumulative(array[int] of var int: s, array[int] of var int: d, array[int] of var int: r, var int: b);
predicate csp_disjunctive(array[int] of var int: s, array[int] of var int: d);
predicate csp_diffn(array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy);
predicate csp_bin_packing(var int: c, array[int] of var int: bin, array[int] of int: w);
predicate csp_bin_packing_capa(array[int] of var int: c, array[int] of var int: bin, array[int] of int: w, int: first);
predicate csp_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: w, int: first);
predicate csp_nvalue(array[int] of var int: x, var int: n);
predicate csp_value_precede(int: s, int: t, array[int] of var int: x);
predicate csp_value_precede_chain(array[int] of int: c, array[int] of var int: x);
predicate csp_lex_less(array[int] of var int: x, array[int] of var int: y);
predicate csp_lex_lesseq(array[int] of var int: x, array[int] of var int: y);
predicate csp_regular(array[int] of var int: x, int: Q, int: S, array[int] of int: d, int: q0, set of int: F);
predicate csp_global_cardinality(array[int] of var int: x, array[int] of int: cover, array[int] of var int: counts);
predicate csp_count(array[int] of var int: x, var int: y, var int: c);
predicate csp_table(array[int] of var int: x, array[int] of int: rows);

% MiniZinc's own library cannot reify these, so fzn-csp decomposes them.
predicate csp_circuit_reif(array[int] of var int: x, int: first, var bool: b);
predicate csp_subcircuit_reif(array[int] of var int: x, int: first, var bool: b);
predicate csp_regular_reif(array[int] of var int: x, int: Q, int: S, array[int] of int: d, int: q0, set of int: F, var bool: b);
predicate csp_table_reif(array[int] of var int: x, array[int] of int: rows, var bool: b);
