"""Commands that we print for the user to type, quoted for the shell of this system."""

import re
import shlex
import sys
from collections.abc import Iterable

# Characters that neither cmd.exe nor PowerShell reads as syntax. PowerShell makes a list of a,b.
_PLAIN_ON_WINDOWS = re.compile(r"[\w+=:./\\-]+")


def quote(word: str) -> str:
    """`word` as one argument."""
    if sys.platform != "win32":
        return shlex.quote(word)
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    # cmd.exe knows only double quotes. By the C runtime's rules, backslashes are doubled where a quote follows.
    escaped = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""')
    return f'"{escaped}"'


def join(words: Iterable[str]) -> str:
    return " ".join(quote(word) for word in words)
