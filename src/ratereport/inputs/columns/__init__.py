"""A grid to columns with roles and standard labels."""
