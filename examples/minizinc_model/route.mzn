% The order in which a van serves seven stops on a road. The sooner the urgent ones, the better.
% route.fzn is made by: minizinc --solver modsys -c -O- route.mzn
include "alldifferent.mzn";

array[1..7] of int: urgency = [3, 9, 1, 7, 4, 8, 2];
array[1..7] of var 1..7: stop;

constraint alldifferent(stop);
solve minimize sum(turn in 1..7)(turn * urgency[stop[turn]]);
