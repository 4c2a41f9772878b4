"""Making calls on dask.distributed workers."""
