"""Figures. Each draws a finished table and computes nothing."""
