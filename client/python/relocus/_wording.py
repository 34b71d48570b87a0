"""The program's messages, in the words of this package."""

import re
from collections.abc import Container

# The user's own text is in quotes, and stays as it is.
_PARTS = re.compile(r'"[^"\n]*"|`relocus ([a-z-]+)( --on)?`|(?<![^\s(])--([a-z][a-z-]*)')


def keyword(flag: str) -> str:
    """The argument for a flag, or the function for a command."""
    return flag.removeprefix("--").replace("-", "_")


def reworded(text: str, command: str, keywords: Container[str]) -> str:
    """With arguments for the flags that are among the `keywords`, and functions for commands."""
    def reword(part: re.Match[str]) -> str:
        other, replay, flag = part.groups()
        if replay:
            return "`Plan.evaluate`"
        if other and other not in ("solve", "solvers"):
            return f"`relocus.{keyword(other)}`"
        if flag == "help":
            return f"help(relocus.{'Plan.' if command == 'evaluate' else ''}{keyword(command)})"
        return f"`{keyword(flag)}`" if flag and keyword(flag) in keywords else part[0]

    return _PARTS.sub(reword, text)
