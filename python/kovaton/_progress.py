"""Shows how far a long call has come, in a terminal or a notebook, and passes its messages on."""

import sys
import time

from ._errors import note, warn

QUIET_SECONDS = 1.0
WIDTH = 30


class Listener:
    """Is called by the compiled code. Closing it clears the bar."""

    def __init__(self, show: bool | None) -> None:
        watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        self.show = watched if show is None else show
        self.started = time.monotonic()
        self.line = ""

    def __call__(self, done: float, messages: list[str]) -> None:
        for message in messages:
            self.draw("")
            if message.startswith("note: "):
                note(message)
            elif message.startswith(("warning: ", "error: ")):
                warn(message.removeprefix("warning: "))
        if self.show and 0 <= done <= 1 and time.monotonic() - self.started > QUIET_SECONDS:
            self.draw(f"[{'#' * int(done * WIDTH):<{WIDTH}}] {done:4.0%}")

    def draw(self, line: str) -> None:
        if line != self.line:
            print(
                f"\r{line:<{len(self.line)}}", end="" if line else "\r", file=sys.stderr, flush=True
            )
            self.line = line

    def close(self) -> None:
        self.draw("")
