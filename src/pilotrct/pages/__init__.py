"""Results in words: terminal text, HTML pages and LaTeX tables."""
