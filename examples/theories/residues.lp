number(1..1000).
