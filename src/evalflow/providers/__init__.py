"""Requests to replies: one module a wire format, with retries and limits shared by all."""
