"""The ``GLP_*`` constants, with the values that GLPK 5.0 gives them."""

from typing import TYPE_CHECKING, Final

GLP_MAJOR_VERSION: Final = 5
GLP_MINOR_VERSION: Final = 0

# A switch.
GLP_OFF: Final = 0
GLP_ON: Final = 1

# The direction of optimization.
GLP_MIN: Final = 1
GLP_MAX: Final = 2

# The kind of a column: continuous, integer, binary.
GLP_CV: Final = 1
GLP_IV: Final = 2
GLP_BV: Final = 3

# The bounds of a row or column: none, lower, upper, both, fixed.
GLP_FR: Final = 1
GLP_LO: Final = 2
GLP_UP: Final = 3
GLP_DB: Final = 4
GLP_FX: Final = 5

# The status of a row or column: basic; nonbasic at its lower or upper bound, free or fixed.
GLP_BS: Final = 1
GLP_NL: Final = 2
GLP_NU: Final = 3
GLP_NF: Final = 4
GLP_NS: Final = 5

# The flags of glp_scale_prob.
GLP_SF_GM: Final = 0x01
GLP_SF_EQ: Final = 0x10
GLP_SF_2N: Final = 0x20
GLP_SF_SKIP: Final = 0x40
GLP_SF_AUTO: Final = 0x80

# A solution: basic, interior, integer.
GLP_SOL: Final = 1
GLP_IPT: Final = 2
GLP_MIP: Final = 3

# The status of a solution.
GLP_UNDEF: Final = 1
GLP_FEAS: Final = 2
GLP_INFEAS: Final = 3
GLP_NOFEAS: Final = 4
GLP_OPT: Final = 5
GLP_UNBND: Final = 6

# A condition of optimality: primal equalities and bounds, dual ones, complementary slackness.
GLP_KKT_PE: Final = 1
GLP_KKT_PB: Final = 2
GLP_KKT_DE: Final = 3
GLP_KKT_DB: Final = 4
GLP_KKT_CS: Final = 5

# The basis factorization: plain or block triangular, plus the kind of update.
GLP_BF_LUF: Final = 0x00
GLP_BF_BTF: Final = 0x10
GLP_BF_FT: Final = 0x01
GLP_BF_BG: Final = 0x02
GLP_BF_GR: Final = 0x03

# How much a solver prints.
GLP_MSG_OFF: Final = 0
GLP_MSG_ERR: Final = 1
GLP_MSG_ON: Final = 2
GLP_MSG_ALL: Final = 3
GLP_MSG_DBG: Final = 4

# The simplex method.
GLP_PRIMAL: Final = 1
GLP_DUALP: Final = 2
GLP_DUAL: Final = 3

# The methods of glp_interior, which GLPK lacks.
GLP_BARRIER: Final = 4
GLP_PDHG: Final = 5

# The pricing rule.
GLP_PT_STD: Final = 0x11
GLP_PT_PSE: Final = 0x22

# The ratio test.
GLP_RT_STD: Final = 0x11
GLP_RT_HAR: Final = 0x22
GLP_RT_FLIP: Final = 0x33

# What the simplex method stores by row: the whole matrix, or its nonbasic part.
GLP_USE_AT: Final = 1
GLP_USE_NT: Final = 2

# The ordering of the interior-point solver's factorization.
GLP_ORD_NONE: Final = 0
GLP_ORD_QMD: Final = 1
GLP_ORD_AMD: Final = 2
GLP_ORD_SYMAMD: Final = 3

# The branching rule.
GLP_BR_FFV: Final = 1
GLP_BR_LFV: Final = 2
GLP_BR_MFV: Final = 3
GLP_BR_DTH: Final = 4
GLP_BR_PCH: Final = 5

# The backtracking rule.
GLP_BT_DFS: Final = 1
GLP_BT_BFS: Final = 2
GLP_BT_BLB: Final = 3
GLP_BT_BPH: Final = 4

# Where the search tightens bounds.
GLP_PP_NONE: Final = 0
GLP_PP_ROOT: Final = 1
GLP_PP_ALL: Final = 2

# Why the search calls its callback.
GLP_IROWGEN: Final = 1
GLP_IBINGO: Final = 2
GLP_IHEUR: Final = 3
GLP_ICUTGEN: Final = 4
GLP_IBRANCH: Final = 5
GLP_ISELECT: Final = 6
GLP_IPREPRO: Final = 7

# The child to go on with after branching.
GLP_NO_BRNCH: Final = 0
GLP_DN_BRNCH: Final = 1
GLP_UP_BRNCH: Final = 2

# The origin of a node's row: the problem, a lazy row, a cut.
GLP_RF_REG: Final = 0
GLP_RF_LAZY: Final = 1
GLP_RF_CUT: Final = 2

# The class of one of the solver's cuts.
GLP_RF_GMI: Final = 1
GLP_RF_MIR: Final = 2
GLP_RF_COV: Final = 3
GLP_RF_CLQ: Final = 4

# The format of an MPS file: fixed, free.
GLP_MPS_DECK: Final = 1
GLP_MPS_FILE: Final = 2

# What a solver returns instead of 0.
GLP_EBADB: Final = 1
GLP_ESING: Final = 2
GLP_ECOND: Final = 3
GLP_EBOUND: Final = 4
GLP_EFAIL: Final = 5
GLP_EOBJLL: Final = 6
GLP_EOBJUL: Final = 7
GLP_EITLIM: Final = 8
GLP_ETMLIM: Final = 9
GLP_ENOPFS: Final = 10
GLP_ENODFS: Final = 11
GLP_EROOT: Final = 12
GLP_ESTOP: Final = 13
GLP_EMIPGAP: Final = 14
GLP_ENOFEAS: Final = 15
GLP_ENOCVG: Final = 16
GLP_EINSTAB: Final = 17
GLP_EDATA: Final = 18
GLP_ERANGE: Final = 19
GLP_EMEMLIM: Final = 20

if not TYPE_CHECKING:
    __all__ = [name for name in dir() if name.startswith("GLP_")]
