"""Regression on tables, and the reading of a table's columns and groups. docs/regression.md describes the models."""
