"""Which way a transform goes.

A frame declares its origin and its axes (``_kinds``). For any two such frames, one
table gives the way (``_routes``), and each way has a file. Any other frame is first
converted to one of those (``_other_frames``). ``_edges`` tells astropy which of its
transforms to hand to us.
"""

from ._edges import in_graph, join_new_frames
from ._ends import viewpoint_of
from ._kinds import OUR_KINDS, Mount, Origin
