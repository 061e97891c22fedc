"""The runner behind `workers=`, `executor=` and `portfolio=`. Nothing in it is public."""
