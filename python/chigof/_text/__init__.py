"""Results and warnings as text and pictures."""
