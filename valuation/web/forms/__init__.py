"""What a visitor edits: drafts, fields and the table of inputs."""
