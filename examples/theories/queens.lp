line(1..8).
