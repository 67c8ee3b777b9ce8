"""Steps that turn, shift or refract a position and its velocity, and can be undone."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import (
    BaseRepresentation,
    CartesianDifferential,
    CartesianRepresentation,
)

from ..._core import (
    Array,
    Components,
    Shape,
    is_spherical,
    mask_of,
    plain,
    spherical_angles,
    tangent_vector,
    union,
    values_or_nan,
    with_mask,
)
from ...astrometry import Air, carry, refract, unrefract
from ...evaluation import Take, map_chunks
from ...orientation import Axes, Models, Spin, matrices_of_date
from ...timescales import Instants

_METRES_A_DAY = u.m / u.day


class State(NamedTuple):
    """The vectors of one chunk of rows, with x, y and z along the last axis."""

    position: Array
    velocity: Array | None = None  # the change in a day


class Step(NamedTuple):
    """A change of a state, and its inverse."""

    apply: Callable[[State, Take], State]
    undo: Callable[[State, Take], State]
    needs_metres: bool = False  # otherwise, a direction alone will do


def reverse(steps: Sequence[Step]) -> list[Step]:
    """Return the steps that undo ``steps``."""
    return [Step(step.undo, step.apply, step.needs_metres) for step in reversed(steps)]


def _turning(matrix_and_rate: Callable[[Take], tuple[Array, Array | None]]) -> Step:
    """Return a rotation to axes that may themselves be turning."""

    def rotated(product: Any, state: State, take: Take) -> State:
        # If a matrix M takes r to M r, it takes a velocity v to M v + (dM/dt) r.
        matrix, rate = matrix_and_rate(take)
        position, velocity = state
        if velocity is not None:
            velocity = product(matrix, velocity)
            if rate is not None:
                velocity = velocity + product(rate, position)
        return State(product(matrix, position), velocity)

    return Step(partial(rotated, erfa.ufunc.rxp), partial(rotated, erfa.ufunc.trxp))


def turn(matrix: Array) -> Step:
    """Return a constant rotation."""
    return _turning(lambda take: (take(matrix, 2), None))


def to_date(instants: Instants, models: Models, axes: Axes, moving: bool) -> Step:
    """Return the rotation from the GCRS by precession and nutation."""
    (matrices,) = matrices_of_date(
        instants.tt, *models, axes, moving=moving, stated=instants.stated
    )
    if not moving:
        return turn(matrices)
    matrix, rate = np.moveaxis(matrices, -3, 0)
    return _turning(lambda take: (take(matrix, 2), take(rate, 2)))


def spinning(spin: Spin) -> Step:
    """Return the rotation to the ITRS by the Earth's spin and the polar motion."""

    def matrix_and_rate(take: Take) -> tuple[Array, Array | None]:
        matrix = spin.matrix(np.eye(3), take)
        return matrix, None if spin.rotation.rates is None else spin.rate(matrix, take)

    return _turning(matrix_and_rate)


def shift(origin: Array, origin_velocity: Array | None = None) -> Step:
    """Return the change to a new origin, which is given in metres and metres a day."""

    def shifted(sign: int, state: State, take: Take) -> State:
        position, velocity = state
        if velocity is not None and origin_velocity is not None:
            velocity = velocity + sign * take(origin_velocity, 1)
        return State(position + sign * take(origin, 1), velocity)

    return Step(partial(shifted, -1), partial(shifted, +1), needs_metres=True)


def refraction(atmosphere: Callable[[Take], Air | None]) -> Step:
    """Return the bending of a direction by the whole atmosphere. The range stays."""

    def bent(bend: Callable[[Air, Array], Array], state: State, take: Take) -> State:
        air = atmosphere(take)
        if air is None:
            return state
        length, direction, length_rate, rate = _taken_apart(state)
        direction, rate = carry(partial(bend, air), direction, rate)
        return _put_together(length, direction, length_rate, rate)

    return Step(partial(bent, refract), partial(bent, _unrefract_exactly))


def _unrefract_exactly(air: Air, seen: Array) -> Array:
    """Correct `unrefract`, whose half milliarcsecond is 2 mm at 1000 km."""
    true = unrefract(air, seen)
    for _ in range(2):
        true = erfa.ufunc.pn(true + (seen - refract(air, true)))[1]
    return true


def _taken_apart(state: State) -> tuple[Array, Array, Any, Any]:
    """Return the length and the direction, and then their rates or None."""
    length, direction = erfa.ufunc.pn(state.position)
    if state.velocity is None:
        return length, direction, None, None
    length_rate = erfa.ufunc.pdp(direction, state.velocity)
    sideways = erfa.ufunc.ppsp(state.velocity, -length_rate, direction)
    return length, direction, length_rate, erfa.ufunc.sxp(1 / length, sideways)


def _put_together(length: Any, direction: Array, length_rate: Any, rate: Any) -> State:
    """Undo `_taken_apart`."""
    position = erfa.ufunc.sxp(length, direction)
    if rate is None:
        return State(position)
    sideways = erfa.ufunc.sxp(length, rate)
    return State(position, erfa.ufunc.ppsp(sideways, length_rate, direction))


def move(
    data: BaseRepresentation, steps: list[Step], frame_shape: Shape, mask: Array | None
) -> Any:
    """Take ``data`` through ``steps``, and mask the rows in ``mask``."""
    shape = np.broadcast_shapes(data.shape, frame_shape)
    if not is_spherical(data):
        return _move_cartesian(data, steps, shape, mask)
    if any(step.needs_metres for step in steps):
        return _move_spherical(data, steps, shape, mask)
    return _move_direction(data, steps, shape, mask)


def _through(steps: list[Step], state: State, take: Take) -> State:
    for step in steps:
        state = step.apply(state, take)
    return state


def _move_direction(
    data: BaseRepresentation, steps: list[Step], shape: Shape, mask: Array | None
) -> Any:
    """Move the direction alone, so that an unknown distance cannot spoil it."""
    components = Components.of(data)
    angles = components.angles()

    def move_chunk(take: Take) -> list[Array]:
        lon, lat, *motion = map(take, angles)
        rate = tangent_vector(lon, lat, *motion) if motion else None
        state = State(erfa.ufunc.s2c(lon, lat), rate)
        return spherical_angles(*_through(steps, state, take))

    moved = map_chunks(move_chunk, shape, [()] * len(angles))
    return components.moved(moved, mask).representation()


def _move_spherical(
    data: BaseRepresentation, steps: list[Step], shape: Shape, mask: Array | None
) -> Any:
    """Move angles and a range. As in astropy, a rate that is not given is zero."""
    components = Components.of(data)
    angles, moving = components.angles(), bool(data.differentials)
    metres = values_or_nan(components.distance, u.m)
    range_rate = np.zeros(())
    if components.radial_velocity is not None:
        range_rate = values_or_nan(components.radial_velocity, _METRES_A_DAY)

    def move_chunk(take: Take) -> list[Array]:
        lon, lat, *motion = map(take, angles)
        rate = tangent_vector(lon, lat, *(motion or (0, 0))) if moving else None
        direction = erfa.ufunc.s2c(lon, lat)
        state = _put_together(take(metres), direction, take(range_rate), rate)
        length, direction, length_rate, rate = _taken_apart(
            _through(steps, state, take)
        )
        lengths = [length, length_rate if moving else np.array(np.nan)]
        return spherical_angles(direction, rate if motion else None) + lengths

    *moved, metres, range_rate = map_chunks(move_chunk, shape, [()] * (len(angles) + 2))
    in_au = metres / erfa.DAU, range_rate / erfa.DAU
    return components.moved(moved, mask, *in_au).representation()


def _move_cartesian(
    data: BaseRepresentation, steps: list[Step], shape: Shape, mask: Array | None
) -> CartesianRepresentation:
    moving = "s" in data.differentials
    data = data.represent_as(
        CartesianRepresentation, CartesianDifferential if moving else None
    )
    unit = u.m if any(step.needs_metres for step in steps) else data.x.unit
    position = data.x, data.y, data.z
    numbers = [[plain(part, unit) for part in position]]
    if moving:
        rates = data.differentials["s"]
        velocity = rates.d_x, rates.d_y, rates.d_z
        unit_a_day = unit / u.day
        numbers.append([plain(part, unit_a_day) for part in velocity])

    def move_chunk(take: Take) -> list[Array]:
        vectors = [
            np.stack(np.broadcast_arrays(*map(take, xyz)), axis=-1) for xyz in numbers
        ]
        return [x for x in _through(steps, State(*vectors), take) if x is not None]

    moved = map_chunks(move_chunk, shape, [(3,)] * len(numbers))
    mask = union([mask, mask_of(*position)])
    xyz = with_mask((moved[0] << unit) << data.x.unit, mask, 1)
    result = CartesianRepresentation(xyz, xyz_axis=-1, copy=False)
    if not moving:
        return result
    d_xyz = (moved[1] << unit_a_day).to(rates.d_x.unit)
    d_xyz = with_mask(d_xyz, union([mask, mask_of(*velocity)]), 1)
    # In a dict, because astropy would drop a bare differential that has no rows.
    velocities = {"s": CartesianDifferential(d_xyz, xyz_axis=-1, copy=False)}
    return result.with_differentials(velocities)
