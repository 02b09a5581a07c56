"""Whether the levels of a variable add up, from the evidence of their labels and numbers."""
