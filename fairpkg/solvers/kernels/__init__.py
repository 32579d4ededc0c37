"""The inner loops, compiled by Numba. They allocate nothing: callers hand in every array."""
