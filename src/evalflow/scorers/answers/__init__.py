"""Finding a short answer in the words around it."""
