"""Fuzz sequences of API calls: ``python -m fuzz.api [CORPUS] [libFuzzer's flags]``.

An input chooses edits, solves, callbacks, questions and copies, with right and wrong arguments. To
repeat a failure, give its file in place of CORPUS; the calls that led to it are printed.

A call may raise only `GlpError` or `TypeError`, and must then change nothing. It must not panic,
warn or hang. The getters must agree with a model in plain Python, and the solvers with the solve
of a new problem. Under ``fuzz/instrumented`` the branches of the Rust code guide the search too.
"""

import sys
import warnings

_LIBFUZZER_DEFAULTS = ("-timeout=20", "-max_len=600", "-len_control=0")


def run(data: bytes) -> list[str]:
    """Make the calls that `data` stands for, and return their routines. A fault raises."""
    # Not at the top, because `main` has to instrument these imports.
    import glprs

    from .api_session import Session
    from .api_steps import start, step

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


def main() -> None:
    """Run libFuzzer."""
    import atheris

    with atheris.instrument_imports(include=["glprs", "fuzz.api_steps"]):
        import glprs

        for name in dir(glprs):
            getattr(glprs, name)
        run(b"")
    atheris.Setup([sys.argv[0], *_LIBFUZZER_DEFAULTS, *sys.argv[1:]], run)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
