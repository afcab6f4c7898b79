include "csp_predicates.mzn";

% A task that is absent takes no time.
predicate fzn_cumulative_opt(array[int] of var opt int: s, array[int] of var int: d, array[int] of var int: r, var int: b) =
  let { set of int: tasks = {i | i in index_set(s) where ub(occurs(s[i])) > 0} } in
  csp_cumulative([deopt(s[i]) | i in tasks], [occurs(s[i]) * d[i] | i in tasks], [r[i] | i in tasks], b);
