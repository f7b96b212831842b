"""The page that values a visitor's own firm."""
