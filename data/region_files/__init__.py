"""The files of a region: a module reads each, `assembly` joins them and `saving` writes them."""
