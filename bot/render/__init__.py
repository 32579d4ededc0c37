"""Turns records into messages. Pure: no database, no network, no clock."""
