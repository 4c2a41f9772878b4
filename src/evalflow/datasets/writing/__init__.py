"""Adding cases to a dataset file, and leaving the rest of it as it was."""
