"""From a document's columns to a network: what each column is for, and reading it."""
