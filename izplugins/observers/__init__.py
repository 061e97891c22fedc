"""Observers: plugins that watch a search."""
