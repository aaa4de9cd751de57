"""What a claim is: the decorator, views, suites and results."""
