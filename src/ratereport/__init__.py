"""Standardised rates and surveillance reports. docs/library.md describes the functions."""

import lazy_loader

# Each function loads on first use, so that the command line does not wait for pandas.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
