"""Alembic migrations. They are applied when a database is first opened."""
