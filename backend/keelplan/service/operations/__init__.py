"""What running the service needs: processes, logs, metrics and readiness."""
