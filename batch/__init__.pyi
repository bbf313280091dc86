from .fast import run_fast as run_fast
