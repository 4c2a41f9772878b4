"""One module for each command, named after it. Each imports what it needs only when it runs."""
