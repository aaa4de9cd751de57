"""The number of this release, which the packaging reads from here too."""

RELEASE = "0.3.0"
