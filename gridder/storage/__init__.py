"""This private package keeps files in a folder or at a URL, sealed by checksums."""
