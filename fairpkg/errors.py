"""The errors that the library raises on purpose."""

from typing import Literal

Cause = Literal["too-few-venues", "too-far-apart", "dead-end", "time-limit"]

INSTALL_MAP_READERS = 'Install the map readers from the checkout: pip install "./fairpkg[maps]"'


class FairpkgError(Exception):
    """Base of every error below."""


class InvalidInput(FairpkgError, ValueError):
    """A request, a score table or a file is unusable. The message names the cause."""


class NoPackage(FairpkgError):
    """No package was found.

    "too-few-venues" and "too-far-apart" prove that none exists; "dead-end" and "time-limit" do not.
    """

    def __init__(self, reason: str, cause: Cause = "dead-end") -> None:
        super().__init__(reason)
        self.reason = reason
        self.cause = cause
