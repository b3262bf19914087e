"""Fits and backtests of a stored airport, and what its model forecasts."""

JOB_KINDS = {"fit": "fit_job", "backtest": "backtest_job"}
