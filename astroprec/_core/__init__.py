"""What every package needs: argument checks, types, masks and the model base."""

from ._angle_text import (
    is_angle,
    is_number,
    parse_angle,
    parse_number,
    parse_position,
    tidy,
    with_sign,
)
from ._arguments import (
    angle_text,
    as_finite_scalar,
    as_quantity,
    choose,
    duration_text,
    simplify,
    unknown_name,
)
from ._arrays import (
    compact,
    joint_shape,
    mask_of,
    smooth_step,
    split_mask,
    union,
    with_mask,
)
from ._astropy import (
    TIME_ARRAYS,
    ConvertingTime,
    ConvertingTimeInfo,
    FrameInfo,
    GuessedFormat,
    JoinableFrame,
    ShapedColumn,
    as_dict,
    attributes_equivalent,
    chosen_iers_table,
    julian_date_of,
    open_named_kernel,
    realized,
    stored_tdb_minus_tt,
    stored_ut1_minus_utc,
    time_format_of_list,
    time_from_dict,
)
from ._components import (
    AU_PER_DAY,
    Components,
    distances_in,
    is_spherical,
    plain,
    values_or_nan,
)
from ._dates import (
    SAME_TIME_DAYS,
    centuries,
    days_apart,
    days_from_j2000,
    extremes,
    shifted,
)
from ._extras import require
from ._model import (
    CLASS_WATCHERS,
    SAVED_CLASSES,
    Model,
    Registry,
    restored,
    saved_form,
    validity_warning,
)
from ._places import as_location, parse_location
from ._publishing import publish
from ._types import Array, JulianDate, Shape
from ._vectors import (
    Matrix,
    Vector,
    cos_and_sin,
    spherical_angles,
    tangent_vector,
    to_angles,
    to_vectors,
)
from ._version import __version__
