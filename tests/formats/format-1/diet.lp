\ A sample with a range, a constant and an accented name.
Minimize
  cost: 0.5 x + 0.5 crème + 1
Subject To
  protéine: 2 x + crème >= 8
  fibre: 12 <= 2 x + 3 crème <= 100
Bounds
  x <= 3.5
  crème free
End
