* A sample with a range, a constant and an accented name.
NAME          DIET
ROWS
 N  cost
 G  protéine
 G  fibre
COLUMNS
    x         cost      0.5            protéine  2
    x         fibre     2
    crème     cost      0.5            protéine  1
    crème     fibre     3
RHS
    B         cost      -1             protéine  8
    B         fibre     12
RANGES
    R         fibre     88
BOUNDS
 UP BND       x         3.5
 FR BND       crème
ENDATA
