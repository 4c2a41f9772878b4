"""A Python function as the application under test, in a worker process or in this one."""
