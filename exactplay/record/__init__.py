"""The tree that claims and rules are recorded as, and the folds that need nothing else."""
