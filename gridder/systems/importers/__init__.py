"""Other programs' files as system documents. Entries keep their text and their places."""
