from .ambulance import Ambulance as Ambulance
from .call import Call as Call
from .call import Stage as Stage
from .draws import Draws as Draws
from .hospital import Hospital as Hospital
from .status import Status as Status
from .trip import Trip as Trip
