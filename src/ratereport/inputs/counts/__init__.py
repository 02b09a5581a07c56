"""Columns to counts in which nothing is counted twice."""
