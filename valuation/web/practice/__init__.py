"""Practice: problems that mark themselves, and the means to set them for a class."""
