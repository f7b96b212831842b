"""What a visitor reads: the headline, charts, tables and formulas."""
