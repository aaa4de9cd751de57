"""What a learning rule is, and how its one text becomes a program."""
