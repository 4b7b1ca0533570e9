"""The data behind each exhibit."""
