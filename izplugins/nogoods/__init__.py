"""Filters that decide which nogoods a set keeps."""
