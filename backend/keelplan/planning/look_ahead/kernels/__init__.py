"""The compiled loops. An edit to any file here has them all compiled again."""

from pathlib import Path

from keelplan.compiled import drop_stale_code

drop_stale_code(Path(__file__).parent)
