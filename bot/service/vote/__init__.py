"""The votes on a plan's time and on its shortlist."""
