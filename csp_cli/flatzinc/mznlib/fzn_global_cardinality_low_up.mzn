include "csp_predicates.mzn";

predicate fzn_global_cardinality_low_up(array[int] of var int: x, array[int] of int: cover, array[int] of int: low, array[int] of int: up) =
  csp_global_cardinality(x, cover, [let { var low[i]..up[i]: count } in count | i in index_set(cover)]);
