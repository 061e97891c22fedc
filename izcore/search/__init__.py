"""The one search loop, and the plugins as it calls them."""
