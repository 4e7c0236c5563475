"""Text that is read, as numbers and names, and results as text and pictures."""
