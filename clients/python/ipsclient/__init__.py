"""Treatment effects from pandas frames. The program ips does the work."""

from ._conditions import IpsError, IpsWarning
from ._model import Model, ips
from ._process import stop
from ._script import Run, run

__all__ = ["IpsError", "IpsWarning", "Model", "Run", "ips", "run", "stop"]
