"""evalflow.yaml, the prompt registry and templates."""
