"""Follower motion: laws, splines and the program that joins them."""
