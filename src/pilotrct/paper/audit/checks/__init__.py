"""One module per part of the paper. Each has `findings`, which returns a Finding per check by name."""
