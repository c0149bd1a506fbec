"""From text, workbooks and frames to tables, and from their cells to ids and numbers."""
