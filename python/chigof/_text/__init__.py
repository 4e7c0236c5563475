"""Parsing of numbers and names, and the display of results as text and plots."""
