from .experiments import run as run
from .fast import run_fast as run_fast
from .intervals import Estimate as Estimate
from .intervals import estimate as estimate
from .results import Results as Results
from .runner import run_all as run_all
from .workers import Workers as Workers
