"""The page on tax shields discounted at Ke."""
