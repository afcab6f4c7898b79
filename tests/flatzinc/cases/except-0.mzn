% Wide domains, whose decomposition would be large.
include "globals.mzn";
array[1..30] of var 0..20000: x;
constraint alldifferent_except_0(x);
constraint sum(x) = 1000;
