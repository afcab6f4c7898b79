include "csp_predicates.mzn";

predicate fzn_global_cardinality_low_up_closed(array[int] of var int: x, array[int] of int: cover, array[int] of int: low, array[int] of int: up) =
  forall(each in x)(each in array2set(cover)) /\
  csp_global_cardinality(x, cover, [let { var low[i]..up[i]: count } in count | i in index_set(cover)]);
