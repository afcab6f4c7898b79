include "csp_predicates.mzn";

predicate fzn_circuit(array[int] of var int: x) =
  if length(x) <= 1 then length(x) = 0 else csp_circuit(x, min(index_set(x))) endif;
