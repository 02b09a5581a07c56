"""The one error for a user's mistake, and the wording that its messages share."""

import errno
from collections.abc import Iterable
from difflib import get_close_matches

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class UserError(ValueError):
    """A mistake in a config, a file or an argument. The message names the place, then the mend."""


class WarningsUnderStrict(UserError):
    """A build that was asked to fail on any warning had some."""


def nearest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the closest choice, or lists the choices when none is close."""
    by_case = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word.casefold(), by_case, n=1, cutoff=0.6)
    if close:
        return f"Did you mean `{by_case[close[0]]}`?"
    return f"The choices are {listed(by_case.values(), most=25)}." if by_case else ""


def listed(items: Iterable[object], most: int = 6) -> str:
    """`a, b and c`, ending with `and 4 more` when there are too many to name."""
    words = [str(item) for item in items]
    if len(words) > most + 1:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
