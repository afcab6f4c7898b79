include "csp_predicates.mzn";

% A task that is absent takes no time.
predicate fzn_disjunctive_opt(array[int] of var opt int: s, array[int] of var int: d) =
  let { set of int: tasks = {i | i in index_set(s) where ub(occurs(s[i])) > 0} } in
  csp_disjunctive([deopt(s[i]) | i in tasks], [occurs(s[i]) * d[i] | i in tasks]);
