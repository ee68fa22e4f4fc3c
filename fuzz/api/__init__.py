"""Fuzz sequences of API calls: ``python -m fuzz.api [CORPUS] [libFuzzer's flags]``.

An input chooses edits, constraints, solves, callbacks, questions and copies, with right and wrong
arguments. To repeat a failure, give its file in place of CORPUS; the calls before it are printed.

A call may raise only `GlpError` or `TypeError`, and must then change nothing. It must not panic,
warn or hang. The getters must agree with a model in plain Python, and the solvers with the solve
of a new problem. Under ``fuzz/instrumented`` the branches of the Rust code guide the search too.
"""

import sys
import warnings


def run(data: bytes) -> list[str]:
    """Make the calls that `data` stands for, and return their routines. A fault raises."""
    # Not at the top, because `__main__` has to instrument these imports.
    import glprs

    from .session import Session
    from .steps import start, step

    session = Session(data)
    glprs.glp_term_hook(lambda _: None)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            # NumPy 1 takes its booleans for integers, with this warning. NumPy 2 refuses them.
            warnings.filterwarnings("ignore", "In future, it will be an error for 'np.bool_?'")
            start(session)
            while session.draw:
                step(session)
    except BaseException:
        for routine, arguments in session.log:
            print(f"{routine}({', '.join(map(repr, arguments))})", file=sys.stderr)
        raise
    finally:
        glprs.glp_term_hook(None)
    return [routine for routine, _ in session.log]
