"""The names of the built-in rules, which a command can list without loading any."""

BUILT_IN = (
    *("fp", "gd", "pgd", "mwu", "ofp", "ogd", "omwu"),
    *("hedge", "opgd", "eg", "rm", "rm+", "prm+"),
)
DEFAULT = "fp"
# The opponent who may play anything.
ANY = "any"
