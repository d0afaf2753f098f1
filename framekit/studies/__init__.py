"""Sweeps, IDA and fragility; local and Dask execution; the result store."""
