"""Speed and search quality, each measured beside its baseline. Run with `make bench`."""
