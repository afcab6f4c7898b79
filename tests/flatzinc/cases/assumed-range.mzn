% MiniZinc gives x * x a `var int` of its own, whose least value is past 10^15.
%! must x = \d+;
var int: x;
constraint x >= 40000000 /\ x * x > 0;
