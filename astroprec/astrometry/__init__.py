"""From a star to an observer: space motion, parallax and the path of the light."""

from ._erfa_records import Sky, position_velocity, site_record
from ._fk4 import icrs_from_fk4
from ._light_path import carry
from ._model_erfa import ModelErfa
from ._motion import only_rotates, propagate
from ._observation import observe, reduce
from ._refraction import Air, refract, refraction_constants, unrefract
from ._rotation import rotate
from ._site import Site
from ._viewpoint import WEATHER, Ground, Viewpoint
