"""The inputs of `fuzz.readers`: seeds for each format, and changes that keep most of a file."""

import re
from random import Random

FIXED = b"""\
*SENSE:Maximize
NAME          MY PLAN                                                   SEQ00001
ROWS
 N  GAIN
 L  WOOD
 G  HOURS     $ a comment
 E  MIX 1
 N  SPARE
COLUMNS
    M1        'MARKER'                 'INTORG'
    CHAIR     GAIN               5.0   WOOD                6.
              HOURS                1
    M2        'MARKER'                 'INTEND'
    TABLE     GAIN             4.5E0   MIX 1              -.5
    TABLE     SPARE                2   HOURS            1D-01
    SCRAP     WOOD                -1
RHS
    B         WOOD                24   GAIN               0.5
              MIX 1               -3
RANGES
    R         HOURS                4   MIX 1               -2
BOUNDS
 UP V         CHAIR                9
 MI V         TABLE
 UI V         TABLE              7.5
 FR V         SCRAP
ENDATA
"""
FREE = b"""\
* glprs: large bounds are finite
* glprs: the objective's constant is minus its right-hand side
NAME plan
OBJSENSE
    MAX
OBJNAME gain
ROWS
 N spare
 N gain
 L wood
 G hours
 E mix
COLUMNS
 M 'MARKER' 'INTORG'
 chair gain 5 wood 6
 M 'MARKER' 'INTEND'
 table gain 4 mix -0.5
 scrap wood -1 $ a comment
 table hours 0.1
RHS
 wood 24 gain 0.5
 hours 0.1 mix 1e30
RANGES
 R hours 2.00000000000000011102230e-1 wood 3
BOUNDS
 LI V chair 1
 UP V table -4
 BV V scrap
 FX W scrap 2
ENDATA
"""
LP = b"""\
\\* constant term = 2.5 *\\
Maximize
 gain: 5 chair + 4.5e0table - 2 * x[1,-2] + 3 + 0.5 ~constant
Subject To
 wood: 6 chair + 4 table - chair <= 24
 2 <= chair + 2 table - 1 <= 6
 mix: - x[1,-2] + table - ~r_3 = 0
 low: -1e30 =< scrap
Bounds
 -inf <= table <= 9
 x[1,-2] free
 1 <= ~r_3 <= 2 ~constant = 1
 scrap >= -1
Generals
 chair table
Binary
 bin
End
"""
FREE_FEATURES = b"""\
* glprs: priority b 3
NAME all
ROWS
 N cost 2 1 0.5 0
 N time 1 -1 0 0.1
 L wood
 G unless
LAZYCONS
 L seldom
COLUMNS
 b cost 4 wood 1
 x cost -3 wood 2
 x unless 1 time 1
 y wood 1 seldom 1
 z time 2 seldom -1
 f cost 1
RHS
 R wood 9 unless 2
 R seldom 4 time 3
BOUNDS
 BV V b
 LO V y 2
 SC V y 6
 SI V z 5
 FR V f
SOS
 S2 pair
    x 1
    y 2
    z 3
INDICATORS
 IF unless b 0
PWLOBJ
 y 0 0
 y 2 1
GENCONS
 PWL g
    x f
    0 0
    2 3
PWLNAM
 h f z 0 3
PWLCON
 h 0 0
 h 2 1
ENDATA
"""
LP_FEATURES = b"""\
\\* glprs: priority b 3 *\\
Minimize multi-objectives
 cost: Priority=2 Weight=1 AbsTol=0.5 RelTol=0
  4 b - 3 x + f + 2 ~constant
 time: Priority=1 Weight=-1
  x + 2 z - 3
Subject To
 wood: b + 2 x + y - ~r_1 = 0
 unless: b = 0 -> x + z >= 2
 row_set: x + 2 z = S1
Lazy Constraints
 seldom: y - z <= 4
Bounds
 2 <= y <= 6
 z <= 5 f free ~constant = 1 ~r_1 <= 9
Binaries
 b
Semi-Continuous
 y
Semi Integers
 z >= 2
SOS
 pair: S2:: x:1 y:2 z:3
PWLObj
 y: (0, 0) (2, 1)
General Constraints
 g: f = PWL ( x ) : (0, 0) (2, 3)
Pwl
 h: f = z 0 (0, 0) (2, 1) 3
End
"""
PROB = b"""\
c a comment
p mip max 3 4 4
n p my plan
n z gain
i 1 u 24
n i 1 wood
i 2 d 2 6
i 3 f
j 1 i l 0
n j 1 chair
j 2 c s 1e30
j 3 b
a 0 0 0.5
a 0 1 5
a 1 1 6
a 1 2 4
a 2 4 -0.1
a 3 3 0
e o f
"""

SOLVED = b"p lp min 2 3 0\ni 1 d 0 1\ni 2 f\nj 2 s 1\nj 3 u 4\ne\n"
"""The problem that the solutions belong to."""
SOL = b"c\ns bas 2 3 f i 21.5\ni 1 u 1 .75\ni 2 f 6 0\nj 1 b 3 0\nj 3 l 0 -1.5\nj 2 s 1 0\ne o f\n"
IPT = b"c\ns ipt 2 3 o 21.5\ni 1 1 .75\ni 2 6 0\nj 1 3 1e-13\nj 3 0 -1.5\nj 2 1 0\ne o f\n"
MIP = b"c\ns mip 2 3 f 20.5\ni 1 1\ni 2 6\nj 1 3\nj 3 -0\nj 2 1\ne o f\n"

_NUMBERS = """
    0 -0 1 -1 2 3 4 +7 1. .5 0.1 1e-7 1D3 1e30 -1e30 9.99999999999e29 1e308 -1e308 1e999 -1e999
    1.7976931348623157e308 -1.7976931348623157e308 1.7976931348623155e308 5e-324 1e-999 inf -inf
    Infinity nan 2147483648 1_0 0x1 1e 1.0000000000000000000000001 123456789012
"""
_KEYWORDS = """
    NAME ROWS COLUMNS RHS RANGES BOUNDS ENDATA OBJSENSE OBJNAME MAX MIN QUADOBJ 'MARKER' 'INTORG'
    'INTEND' N L G E LO UP FX LI UI FR MI PL BV SC R0000001 C0000001 V0000001 $ *
    SOS S1 S2 SI INDICATORS IF LAZYCONS USERCUTS PWLOBJ GENCONS PWL PWLNAM PWLCON semis S1:: <->
    min max st subject to bounds free general int bin end sos semi-continuous obj r_1 x_1 r.5
    <= >= = =< < + - : :: ^ [ ] ( ) -> \\ ~r_1 ~r_2 ~constant ~empty
    p lp mip n z i j a c e f l u d s b o bas ipt
"""
_PIECES = (
    *(word.encode() for word in (*_NUMBERS.split() * 3, *_KEYWORDS.split())),
    *(character.encode() for character in "\0\t\n\v\f\r\x1c\x7f\x85\xa0éßİ\u2028\ufeff"),
    *(b"", b" ", b"\xff", b"\xa0", b"x" * 255, b"x" * 256, "é".encode() * 200),
)
_WORD = re.compile(rb"\S+")


def mutated(text: bytes, rng: Random) -> bytes:
    """The text with a few of its lines or words changed."""
    lines = text.split(b"\n")
    for _ in range(rng.choice([1, 1, 1, 2, 3, 6])):
        k, other = rng.randrange(len(lines)), rng.randrange(len(lines))
        match rng.randrange(10):
            case 0 if len(lines) > 1:
                del lines[k]
            case 1:
                lines.insert(k, lines[other])
            case 2:
                lines.insert(k, lines.pop(other))
            case 3:
                at = rng.randint(0, len(lines[k]))
                lines[k] = lines[k][:at] + rng.choice(_PIECES) + lines[k][at:]
            case 4:
                lines[k] = _with_word(lines[k], rng.choice(text.split() or _PIECES), rng)
            case 5:
                lines.insert(k, _with_word(lines[k], rng.choice(_PIECES), rng))
            case _:
                lines[k] = _with_word(lines[k], rng.choice(_PIECES), rng)
    return b"\n".join(lines)


def _with_word(line: bytes, word: bytes, rng: Random) -> bytes:
    """Put a word in the place of another, and keep the later ones in their columns if it fits."""
    spans = [found.span() for found in _WORD.finditer(line)]
    start, end = rng.choice(spans or [(0, 0)])
    return line[:start] + word.ljust(end - start) + line[end:]
