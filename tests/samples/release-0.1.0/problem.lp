\* Problem: workshop *\

Maximize
 profit: + 5 chairs + 4 tables - scrap + 0 ~r_2 + 0.5 ~constant

Subject To
 wood: + 6 chairs + 4 tables <= 24
 hours: + chairs + 2 tables + scrap - ~r_2 = 0

Bounds
 0 <= tables <= 9
 2 <= ~r_2 <= 6
 ~constant = 1

Generals
 chairs
 tables

End
