*SENSE:Maximize
* Problem:    workshop
* Class:      MIP
* Rows:       2
* Columns:    3 (2 integer)
* Non-zeros:  5
* Format:     Fixed MPS
* glprs: the objective's constant is its right-hand side
*
NAME          workshop
ROWS
 N  profit
 L  wood
 G  hours
COLUMNS
    M0000001  'MARKER'                 'INTORG'
    chairs    profit               5   wood                 6
    chairs    hours                1
    tables    profit               4   wood                 4
    tables    hours                2
    M0000001  'MARKER'                 'INTEND'
    scrap     profit              -1   hours                1
RHS
    V0000001  profit             0.5   wood                24
    V0000001  hours                2
RANGES
    V0000001  hours                4
BOUNDS
 PL V0000001  chairs
 UP V0000001  tables               9
ENDATA
