"""From a star to an observer: space motion, parallax and the path of the light."""

from ._fk4 import icrs_from_fk4
from ._light_path import carry
from ._motion import only_rotates, propagate
from ._observation import observe, reduce
from ._refraction import Air, refract, refraction_constants, unrefract
from ._rotation import rotate
from ._site import Site
from ._viewpoint import WEATHER, Ground, Viewpoint, position_velocity
