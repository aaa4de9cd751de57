"""Terms, vectors and connectives: what claims and rules are written in."""
