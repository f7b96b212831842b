"""What a user states, and the engine that values it."""
