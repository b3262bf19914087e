"""The inner loops, compiled by Numba. They take arrays and know nothing of the rest."""

from pathlib import Path

from keelplan.compiled import drop_stale_code

drop_stale_code(Path(__file__).parent)
