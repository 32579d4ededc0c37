"""Errors whose message is meant for a person."""


class Refusal(Exception):
    """Something a member asked for cannot be done. The message is plain text and says what to do next."""


class SetupError(Exception):
    """The operator must change something. The command line prints the message as one line."""
