"""Questions to put to a class, for each paper. Every figure in an answer is computed."""
