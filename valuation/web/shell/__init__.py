"""What surrounds every page: the frame, the menu, the toolbar, the address bar and presenting."""
