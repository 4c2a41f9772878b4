"""Other tools' files, one module for each shape. A shape says which column takes which role."""
