"""The built-in rules, one to a file. u is the latest payoff vector, and y the sum of ηu."""
