% MiniZinc gives the power a `var int` of its own, which passes 10^15 from e = 50 on.
%! must e = 60;
%! must ==========
var 1..60: e;
constraint pow(2, e) mod 3 = 1;
solve maximize e;
