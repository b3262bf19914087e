"""The inner loops, compiled by Numba. They take arrays and know nothing of the rest."""
