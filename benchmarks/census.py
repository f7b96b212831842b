"""`wacc-lab` that, on SIGUSR1, counts the visitors' cases that it holds, into the file named first."""

import gc
import signal
import sys
from functools import partial
from pathlib import Path

from valuation.cli import main


def _count(report: Path, *_: object) -> None:
    """Before and after a collection: the difference was garbage, and the rest is in use or leaked."""
    from valuation.web.forms.case import Case

    counts = []
    for _turn in range(2):
        counts.append(sum(type(each) is Case for each in gc.get_objects()))
        gc.collect()
    report.write_text(" ".join(map(str, counts)))


if __name__ == "__main__":
    signal.signal(signal.SIGUSR1, partial(_count, Path(sys.argv[1])))
    sys.exit(main(sys.argv[2:]))
