"""The handles that users hold on a database and on its indexes."""
