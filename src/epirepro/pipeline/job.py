"""What every job does about failure."""

import contextlib
import gc
import os
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path

from epirepro.errors import BadInput, WriteFailed

# Scripts import this first. The default has the collector walk SymPy and SciPy over and over as they load.
gc.set_threshold(200_000)


@contextlib.contextmanager
def logged(log: str) -> Iterator[None]:
    """The log is empty after a success. After a failure it opens with the reason, which the summary quotes."""
    try:
        Path(log).write_text("")
        yield
    except Exception as error:
        expected = isinstance(error, BadInput | WriteFailed)
        message = str(error) if expected else f"{type(error).__name__}: {error}\n\n{traceback.format_exc()}"
        print(message, file=sys.stderr)
        with contextlib.suppress(OSError):
            Path(log).write_text(message + "\n", encoding="utf-8")
        sys.exit(1)
    # Every output is closed by now, and tearing the libraries down would take a tenth of a short job.
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(0)
