from .feed import Feed as Feed
from .notebook import play as play
from .scene import scene_of as scene_of
