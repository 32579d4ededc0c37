"""The Fair Outing Telegram bot."""
