"""Private: the executor of long work, which runs it in this process, on local processes or on dask."""
