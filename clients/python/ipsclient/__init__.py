"""Treatment effects from pandas frames. The program ips does the work."""

from ._conditions import IpsError, IpsWarning
from ._frames import split_time
from ._model import Model, ips
from ._output import Figure, plot, report, save
from ._process import stop
from ._results import Results
from ._script import Run, run

__all__ = [
    "Figure", "IpsError", "IpsWarning", "Model", "Results", "Run", "ips",
    "plot", "report", "run", "save", "split_time", "stop",
]
