"""Map pictures, links, and clients of the optional OpenStreetMap services."""

# The services' usage policies refuse a library's stock User-Agent.
USER_AGENT = "fair-outing/0.1 (self-hosted Telegram bot for planning group outings)"
