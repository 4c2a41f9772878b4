"""Labelling the outputs of a run, and reading the labels for `calibrate`."""
