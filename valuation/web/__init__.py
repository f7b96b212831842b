"""What the pages share: the frame, state, fields, tables and charts."""
