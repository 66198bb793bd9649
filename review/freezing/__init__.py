"""A submission's life: draft, review and frozen, and the record that freezing keeps."""
