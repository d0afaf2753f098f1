"""Ground motions: records and their readers, response spectra, scaling, and code spectra."""
