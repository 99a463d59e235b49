"""Lays a document out for a browser, Word, Excel or a caller. Nothing here knows any statistics."""
