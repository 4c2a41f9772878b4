"""Reading text, numbers and units as people and models write them. All methods share these."""
