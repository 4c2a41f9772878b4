"""`evalflow view`: a local web page over the store."""
