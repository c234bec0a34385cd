"""Keep a command from importing what it does not need."""

import sys


def spare_pandas() -> None:
    """Arrow imports pandas the first time that it builds an array, if it can: a second wasted.

    It looks only once, and pandas can still be imported afterwards.
    """
    if "pyarrow" in sys.modules or "pandas" in sys.modules:
        return

    class Refusal:
        def find_spec(self, name: str, *_: object) -> None:
            if name == "pandas":
                raise ImportError(name)

    sys.meta_path.insert(0, refusal := Refusal())
    try:
        import pyarrow

        pyarrow.array([0])
    finally:
        sys.meta_path.remove(refusal)
