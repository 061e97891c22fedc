"""All that ships with izcore, found through the same entry points as any other package."""
