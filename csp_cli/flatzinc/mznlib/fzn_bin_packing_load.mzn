include "csp_predicates.mzn";

predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: w) =
  csp_bin_packing_load(load, bin, w, if length(load) = 0 then 1 else min(index_set(load)) endif);
