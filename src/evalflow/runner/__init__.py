"""The one place that ties the layers together: load, render, call, score, store, decide."""
