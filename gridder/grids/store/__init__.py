"""This private package reads and writes the zarr dataset."""
