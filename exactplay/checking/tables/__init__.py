"""A run's quantities by name: of the setting, of one round, and of many rounds at once."""
