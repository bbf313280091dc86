"""How fast the engines are, against a SimPy model of the same rules."""
