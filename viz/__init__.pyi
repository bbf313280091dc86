from .feed import Feed as Feed
from .scene import scene_of as scene_of
