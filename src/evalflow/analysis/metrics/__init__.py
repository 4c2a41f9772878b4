"""Run-level metrics: figures over all of the cases of a run."""
