"""What evalflow keeps: the SQLite store in .evalflow/, and baseline files."""
