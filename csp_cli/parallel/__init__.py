"""One run shared among worker processes, on this machine or on a Dask cluster."""
