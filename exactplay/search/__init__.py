"""The graph of ties: extreme regret and recurrences."""
