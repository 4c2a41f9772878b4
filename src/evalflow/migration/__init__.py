"""Writing an evalflow project from another tool's. None of that project's code is run."""
