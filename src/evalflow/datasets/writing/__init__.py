"""Adding or editing cases in a dataset file, and leaving the rest of it as it was."""
