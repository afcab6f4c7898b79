include "csp_predicates.mzn";

% Newer MiniZinc sends alldifferent_except_0 here. Any other exceptions are mapped to 0, and the
% values that must differ are kept apart from it.
predicate fzn_alldifferent_except(array[int] of var int: x, set of int: spared) =
  if spared = {0} then csp_alldifferent_except_0(x)
  elseif card(spared) = 0 then csp_all_different(x)
  elseif card(spared) = 1 then csp_alldifferent_except_0([each - min(spared) | each in x])
  else csp_alldifferent_except_0([(each - min(spared)) * bool2int(not (each in spared)) | each in x])
  endif;
