"""The page that estimates Ke and Ku."""
