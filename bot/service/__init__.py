"""What the bot does, with nothing of Telegram's library in it.

A command or tap is a `Turn`: one short transaction. Anything slow becomes a job, which reads and computes in a
worker thread as `Work`, and hands back a `Commit` that is applied in a turn of its own.
"""
