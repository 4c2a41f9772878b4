"""Asking a language model to grade an output, and reading its answer."""
