%! must =====UNBOUNDED=====
%! never ==========
var int: x;
constraint x >= 0;
solve maximize x - 5;
