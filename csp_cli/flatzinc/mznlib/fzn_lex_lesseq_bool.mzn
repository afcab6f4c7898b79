include "csp_predicates.mzn";

predicate fzn_lex_lesseq_bool(array[int] of var bool: x, array[int] of var bool: y) =
  csp_lex_lesseq([bool2int(b) | b in x], [bool2int(b) | b in y]);
