% A square with both diagonals and a roof.
node(1..5). start(5). step(0..4).
arc(1,2; 2,1; 2,3; 3,2; 3,4; 4,3; 4,1; 1,4; 1,3; 3,1; 2,4; 4,2).
arc(5,1; 1,5; 5,2; 2,5).
