"""On the PYTHONPATH of a test's workers, this adds the scripted kind of job to them."""

from keelplan.jobs.kinds import KINDS

KINDS["scripted"] = "tests.jobs.scripted_kind"
