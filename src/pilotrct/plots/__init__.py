"""A study's figures. Each draws a finished table and computes nothing."""
