"""The checksum by which the command knows a MIP's optimum that it has written itself."""

import os
from binascii import crc32

import numpy as np

from .. import _core
from .._base import bulk
from .._base.features import Features
from .._core import glp_prob
from .._formats.calls import read_file


def checksum_comment(problem: glp_prob) -> str:
    """Return the line of a solution file that ties the integer solution to its problem."""
    model = bulk.export(problem)
    checksum = 0
    for numbers in (
        [model.maximize, model.constant],
        *(model.cost, model.integer, model.starts, model.indices, model.values),
        *(model.row_lower, model.row_upper, model.col_lower, model.col_upper),
        bulk.integer_solution(problem).col_value,
    ):
        # Adding zero makes -0.0 the same as 0.0.
        checksum = crc32((np.asarray(numbers, np.float64) + 0.0).astype("<f8").tobytes(), checksum)
    if model.features != Features():
        checksum = crc32(repr(_core.export_features(problem)).encode(), checksum)
    return f"Checksum:   {checksum:08x}"


def has_checksum(problem: glp_prob, path: str) -> bool:
    """Return whether the file `path` has the checksum of the problem and its integer solution."""
    comment = checksum_comment(problem).encode()
    # A pipe cannot be read again.
    return os.path.isfile(path) and bool(read_file(path, lambda data: comment in b"".join(data)))
