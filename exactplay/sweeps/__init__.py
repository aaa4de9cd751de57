"""One job over many setups, on local cores or a cluster."""
