"""What explains runs without giving a verdict: comparisons and calibration."""
