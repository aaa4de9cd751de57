"""Markdown, HTML and LaTeX."""
