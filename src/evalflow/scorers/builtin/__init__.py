"""The built-in methods: one module for each family."""
