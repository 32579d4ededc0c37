"""Errors whose message is meant for a person."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bot.render.language import Text


class Refusal(Exception):
    """Something a member asked for cannot be done. It carries a `Text` that says what to do next."""

    @property
    def text(self) -> "Text":
        return self.args[0]


class UnknownButton(Exception):
    """A tap's data is malformed, or names something that is not this chat's."""


class SetupError(Exception):
    """The operator must change something. The command line prints the message as one line."""


class MapServiceError(Exception):
    """A map or data server gave no usable answer. The message is for the operator, and never quotes an address.

    `retry_after` is the seconds to leave it alone, if it asked for that, and `status` its HTTP status, if that was bad.
    """

    def __init__(self, message: str, retry_after: float | None = None, *, status: int | None = None) -> None:
        super().__init__(message)
        self.retry_after, self.status = retry_after, status


class PassingError(MapServiceError):
    """A failure that may be over in a moment, such as a cut connection or a 503."""


class TooLarge(MapServiceError):
    """The answer would take more bytes than allowed, and will again the next time."""
