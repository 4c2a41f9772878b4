"""Stored runs to what people read: terminal, JSON, JUnit, Markdown, CSV and HTML."""
