include "csp_predicates.mzn";

predicate fzn_alldifferent_except_0(array[int] of var int: x) =
  csp_alldifferent_except_0(x);
