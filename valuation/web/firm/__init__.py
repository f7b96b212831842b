"""What the pages that value a firm share."""
