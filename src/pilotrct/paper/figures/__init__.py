"""The paper's figures, and ours beside them. Each draws a finished table."""
