"""Private: the tree of contours on dask."""
