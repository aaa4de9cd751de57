"""Machine-checkable forms of one paper."""
