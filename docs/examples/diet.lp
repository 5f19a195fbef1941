\ The cheapest mix of oats and beans that meets two daily needs.
Minimize
 cost: 0.3 oats + 0.5 beans
Subject To
 protein: 11 oats + 21 beans >= 56
 energy:  39 oats + 34 beans >= 150
Bounds
 beans <= 4
End
