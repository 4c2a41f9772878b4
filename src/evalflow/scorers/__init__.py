"""A case and a reply to a score: one module a family of methods."""
