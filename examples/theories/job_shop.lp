% Three jobs of two steps, on two machines.
step(1..3,1..2). horizon(1000000).
machine(1,1,1; 1,2,2; 2,1,2; 2,2,1; 3,1,1; 3,2,2).
duration(1,1,3; 1,2,2; 2,1,4; 2,2,1; 3,1,2; 3,2,3).
