"""Making draws. `loop` is the place to start reading."""
