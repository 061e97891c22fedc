"""Conflict learning."""
