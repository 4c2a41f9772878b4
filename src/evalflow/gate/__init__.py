"""Results and a baseline to a verdict. Pure: it asks for draws, and never makes one."""
