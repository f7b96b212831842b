"""Questions asked of a valuation: comparisons, sensitivities, simulations and estimates."""
