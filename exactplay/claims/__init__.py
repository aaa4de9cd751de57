"""What a claim is, and the ways to decide one: check, hunt, search and prove."""
