"""Checks that go beyond the schema. Only `reachability` uses the network."""
