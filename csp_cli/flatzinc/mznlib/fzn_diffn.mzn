include "csp_predicates.mzn";

% MiniZinc allows sizes that are negative, and csp_diffn does not.
predicate fzn_diffn(array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy) =
  if forall(size in dx ++ dy)(has_bounds(size) /\ lb(size) >= 0) then
    csp_diffn(x, y, dx, dy)
  else
    forall(a, b in index_set(x) where a < b)(
      exists([x[a] + dx[a] <= x[b], x[b] + dx[b] <= x[a], y[a] + dy[a] <= y[b], y[b] + dy[b] <= y[a]])
    )
  endif;
