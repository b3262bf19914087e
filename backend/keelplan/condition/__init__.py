"""What the records say today: PCI, its trend, breaches of standard, and inspections due."""
