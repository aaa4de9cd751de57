"""Text, Markdown, HTML, LaTeX and figures."""
