"""Where a draw's reply comes from: a live call, the dataset, a stored run, or a dry run."""
