"""Practice problems: drawn from a seed, solvable on paper, and marked by the engine."""
