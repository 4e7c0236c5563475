"""Other libraries' objects: containers, labelled counts and distributions."""
