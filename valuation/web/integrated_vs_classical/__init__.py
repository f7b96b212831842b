"""The page on integrated and classical taxes."""
