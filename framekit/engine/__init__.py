"""The only package that touches OpenSees: command lists, the worker process and the driver."""
