include "csp_predicates.mzn";

predicate fzn_global_cardinality_closed(array[int] of var int: x, array[int] of int: cover, array[int] of var int: counts) =
  forall(each in x)(each in array2set(cover)) /\ csp_global_cardinality(x, cover, counts);
