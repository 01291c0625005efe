"""Users' text: files, documents, expressions, numbers and tables. Nothing here runs it as code."""
