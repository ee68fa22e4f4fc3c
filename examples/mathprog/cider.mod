# A cider maker buys apples from orchards, presses them month by month, and stores what is not sold.

set ORCHARDS;
param months integer > 0;
set MONTHS := 1..months;

param price{ORCHARDS} >= 0;                   # for a tonne of apples
param yield{ORCHARDS} > 0;                    # barrels from a tonne
param harvest{ORCHARDS, MONTHS} default 0;    # tonnes on offer
param demand{MONTHS} >= 0;                    # barrels
param press > 0;                              # tonnes a month
param storage default 4;                      # the cost of keeping a barrel for a month

var buy{o in ORCHARDS, m in MONTHS} >= 0, <= harvest[o, m];
var stock{MONTHS} >= 0;

minimize cost: sum{m in MONTHS} (storage * stock[m] + sum{o in ORCHARDS} price[o] * buy[o, m]);

s.t. pressing{m in MONTHS}: sum{o in ORCHARDS} buy[o, m] <= press;

s.t. balance{m in MONTHS}:
    (if m > 1 then stock[m - 1]) + sum{o in ORCHARDS} yield[o] * buy[o, m] - stock[m] = demand[m];

solve;

printf{m in MONTHS} "Month %d: a further barrel costs %.2f\n", m, balance[m].dual;

end;
