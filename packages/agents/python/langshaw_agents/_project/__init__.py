"""The files of a generated project: its contracts, its parties and its Python modules."""
