"""A chat page in which one person plays a whole group against the local Bot API server."""

from bot.playground.routes import serve_playground

__all__ = ["serve_playground"]
