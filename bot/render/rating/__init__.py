"""Asking members what they like: the poll, their own page, and the places that they name or add."""
