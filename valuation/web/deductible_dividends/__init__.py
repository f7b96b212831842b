"""The page on Brazil's deductible interest on equity."""
