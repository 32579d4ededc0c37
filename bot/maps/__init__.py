"""Map pictures and links."""
