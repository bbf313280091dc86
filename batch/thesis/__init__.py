"""The experiments of van der Zee (2016), run again and set beside the published figures."""
