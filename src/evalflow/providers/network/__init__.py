"""Making calls: the HTTP transport, what errors mean, retries and rate limits."""
