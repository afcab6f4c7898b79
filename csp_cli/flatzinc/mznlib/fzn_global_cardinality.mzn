include "csp_predicates.mzn";

predicate fzn_global_cardinality(array[int] of var int: x, array[int] of int: cover, array[int] of var int: counts) =
  csp_global_cardinality(x, cover, counts);
