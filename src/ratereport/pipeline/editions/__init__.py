"""Published reports, read back and set against each other."""
