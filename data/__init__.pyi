from .call_log import CallLog as CallLog
from .errors import InputError as InputError
from .folder import load_region as load_region
from .region import Region as Region
from .region import Site as Site
