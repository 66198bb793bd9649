"""Writing and listing comments. They may be about tables, which `inventory` does not know."""
