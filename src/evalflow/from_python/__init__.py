"""Cases, targets and methods that are Python objects, made into what a project's files give."""
