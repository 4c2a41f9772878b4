"""`engine: jinja`: sandboxed Jinja that behaves as Nunjucks does."""
