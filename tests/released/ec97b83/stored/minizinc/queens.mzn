include "alldifferent.mzn";
array[1..4] of var 1..4: q;
constraint alldifferent(q);
constraint alldifferent([q[i] + i | i in 1..4]) /\ alldifferent([q[i] - i | i in 1..4]);
solve satisfy;
