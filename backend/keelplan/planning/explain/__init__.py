"""What a plan tells its reader: figures, reasons, comparisons and warnings."""
