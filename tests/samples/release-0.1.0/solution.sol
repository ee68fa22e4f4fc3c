c Problem:    workshop
c Rows:       2
c Columns:    3
c Non-zeros:  5
c Status:     OPTIMAL
c Objective:  profit = 21.5 (MAXimum)
c
s bas 2 3 f f 21.5
i 1 u 24 0.7499999999999999
i 2 u 6 0.5
j 1 b 3 0
j 2 b 1.4999999999999998 0
j 3 l 0 -1.5
e o f
