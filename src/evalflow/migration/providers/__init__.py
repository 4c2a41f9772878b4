"""promptfoo's providers as entries of evalflow.yaml."""
