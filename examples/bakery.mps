* A bakery plans a day: how many batches of each product earn the most?
* The best plan earns 1090 after the fixed cost of 150, with 20 batches
* of bread, 10 of rolls, 8 of cake and no pies.
* glprs: the objective's constant is its right-hand side
NAME          BAKERY
OBJSENSE
    MAX
ROWS
 N  PROFIT
 L  FLOUR
 L  OVEN
 L  LABOUR
 G  STAPLES
COLUMNS
    BREAD     PROFIT              28   FLOUR               10
    BREAD     OVEN                 2   LABOUR               1
    BREAD     STAPLES              1
    ROLLS     PROFIT              24   FLOUR                6
    ROLLS     OVEN                 1   LABOUR               3
    ROLLS     STAPLES              1
    CAKE      PROFIT              55   FLOUR                5
    CAKE      OVEN                 3   LABOUR               5
    PIES      PROFIT              22   FLOUR                4
    PIES      OVEN                 2   LABOUR               5
RHS
    LIMITS    PROFIT            -150   FLOUR              300
    LIMITS    OVEN                80   LABOUR              90
    LIMITS    STAPLES             25
BOUNDS
 UP DEMAND    CAKE                 8
ENDATA
