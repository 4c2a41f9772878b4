"""Applications under test: a function, a program, an HTTP service, or recorded outputs."""
