# The fewest nurses who each work five days in a row, with the needs read from a spreadsheet's file.
# Run it in this folder: it reads needs.csv, and writes starts.csv.

set DAYS;
param name{DAYS} symbolic;
param need{DAYS} integer >= 0;

table needs IN "CSV" "needs.csv": DAYS <- [RECNO], name ~ day, need ~ nurses;

var start{DAYS} integer >= 0;

minimize nurses: sum{d in DAYS} start[d];

s.t. cover{d in DAYS}: sum{s in DAYS: (d - s) mod card(DAYS) < 5} start[s] >= need[d];

solve;

printf "%d nurses\n", nurses;
table starts{d in DAYS: start[d] > 0} OUT "CSV" "starts.csv": name[d] ~ day, start[d] ~ nurses;

end;
