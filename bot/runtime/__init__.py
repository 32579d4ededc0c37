"""Running the service against Telegram so that nothing is lost.

Three queues live in the database: updates in, jobs, and messages out. Each chat works through its own, in order.
"""
