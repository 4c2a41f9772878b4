"""Language models: one module for each wire format."""
