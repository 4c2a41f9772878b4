"""From config, dataset and options to a frozen plan. All checks are here, before any call."""
