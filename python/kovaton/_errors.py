"""What kovaton raises, and how it warns."""

import importlib
import logging
import os
import sys
import warnings


class InputError(ValueError):
    """Input that cannot be used. The message names the cause."""

    __module__ = "kovaton"


class KovatonWarning(UserWarning):
    """A breakdown, or another reason not to trust a result."""

    __module__ = "kovaton"


def warn(message: str) -> None:
    """Warns at the user's line, however deep in the package this is called."""
    frame = sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
        frame = frame.f_back
    # Without a registry, the same fault from the same line is shown every time.
    place = frame.f_code.co_filename, frame.f_lineno
    module = frame.f_globals.get("__name__", "<string>")
    warnings.warn_explicit(message, KovatonWarning, *place, module=module)


def note(message: str) -> None:
    """Tells of something that does no harm if it was meant. Logging prints it unless told not to."""
    logging.getLogger("kovaton").warning(message)


def require(extra: str) -> None:
    try:
        importlib.import_module(extra)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"this needs {extra}: pip install {extra}") from error
