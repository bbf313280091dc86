"""One reader and one writer for every table, whatever saved it."""

from .writing import table_csv, write_table

__all__ = ["table_csv", "write_table"]
