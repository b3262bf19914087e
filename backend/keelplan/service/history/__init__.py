"""An airport's inspections and work, which its scenario's actions give their meaning."""
