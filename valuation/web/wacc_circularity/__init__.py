"""The page on the WACC circularity."""
