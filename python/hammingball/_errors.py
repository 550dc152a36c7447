"""Errors, and the import of optional libraries."""

import importlib
import inspect
import warnings
from types import ModuleType


class FormatError(ValueError):
    """A file cannot be read. `line` counts from 1, and is None if no one line is at fault."""

    def __init__(self, file: str, line: int | None, cause: str) -> None:
        super().__init__(file, line, cause)
        self.file = file
        self.line = line
        self.cause = cause

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        return f"{place}: {self.cause}"


def import_extra(module: str, extra: str | None, purpose: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        library = module.partition(".")[0]
        by_extra = f"install the extra hammingball[{extra}], or " if extra else ""
        raise ImportError(
            f"{purpose} needs {library}: {by_extra}run `pip install {library}`"
        ) from error


def warn(message: str) -> None:
    """A RuntimeWarning that points at the user's own call."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_back and frame.f_globals.get("__name__", "").startswith("hammingball."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RuntimeWarning, stacklevel=level)
