"""On the PYTHONPATH of a test's workers, this adds the scripted kind of job to them."""

from keelplan.service.jobs.kind import KINDS

KINDS["scripted"] = "tests.service.jobs.scripted_kind"
