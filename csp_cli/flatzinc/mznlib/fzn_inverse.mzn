include "csp_predicates.mzn";

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
  if length(f) = 0 \/ length(g) = 0 then length(f) = length(g)
  else csp_inverse(f, g, min(index_set(f)), min(index_set(g))) endif;
