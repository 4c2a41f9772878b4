"""Bytes on disk to data with line numbers, and back. Every user file is read through here."""
