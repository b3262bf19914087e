"""`python -m keelplan.planning.fast.warm_up` compiles the planner now, and not on first use."""

import runpy

if __name__ == "__main__":
    runpy.run_module("keelplan.planning.running.warm_up", run_name="__main__")
