"""How the library objects to its input."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

LARGEST = 1e15
"""The largest count, budget or other magnitude accepted; whole numbers are exact up to here."""


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the field and the cause."""

    def __init__(self, message: str) -> None:
        super().__init__(printable(message))


class InputWarning(UserWarning):
    """Input that was used, under a reading that its author should know about."""


_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


def warn(message: str) -> None:
    message, notes = printable(message), _notes.get()
    if notes is not None:
        if message in notes:
            return
        notes.append(message)
    warnings.warn(message, InputWarning, stacklevel=2)


@contextmanager
def noted() -> Iterator[list[str]]:
    """Yield a list that gathers every warning, whatever the caller's filters do with them."""
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


def printable(text: str) -> str:
    """Spell out control characters, so that quoted input cannot steer a terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def quoted(value: object) -> str:
    text = str(value)
    return f"'{text}'" if len(text) <= 80 else f"'{text[:77]}...'"


def near_match(word: str, known: Iterable[str]) -> str:
    """A suggestion to append to a message, or nothing if no known word is close."""
    by_folded = {option.casefold(): option for option in known}
    close = difflib.get_close_matches(word.casefold()[:200], by_folded, n=1, cutoff=0.75)
    return f"; did you mean {quoted(by_folded[close[0]])}?" if close else ""
