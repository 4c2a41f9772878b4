"""From results to a verdict. It does no I/O, and changes nothing that it is given."""
