"""Readers for the files that people keep their networks in."""
