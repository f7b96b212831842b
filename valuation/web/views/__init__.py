"""One module for each page. Each exports `PAGE`."""
