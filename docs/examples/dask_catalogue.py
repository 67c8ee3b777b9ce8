"""Transform a partitioned Parquet catalogue: python dask_catalogue.py IN OUT."""

import sys

import astropy.units as u
import dask.dataframe as dd
from astropy.coordinates import SkyCoord
from dask.distributed import Client, LocalCluster

import astroprec as ap


def add_places(part, frame):
    """Add each star's place in ``frame`` to one partition."""
    ap.max_threads.set(1)  # Dask already gives each core its own work.
    stars = SkyCoord(
        part["ra"].to_numpy() * u.deg,
        part["dec"].to_numpy() * u.deg,
        pm_ra_cosdec=part["pmra"].to_numpy() * u.mas / u.yr,
        pm_dec=part["pmdec"].to_numpy() * u.mas / u.yr,
        obstime="J2016",
    )
    # Apply the proper motions, and then turn the axes to those of the date.
    places = ap.propagate(stars, frame.equinox).transform_to(frame)
    return part.assign(ra_of_date=places.ra.deg, dec_of_date=places.dec.deg)


def main(source, target):
    """Read the Parquet folder ``source``, and write the folder ``target``."""
    frame = ap.MeanEquatorial(equinox="J-10000", precession="Vondrak2011")
    # For a cluster of machines, give Client the address of its scheduler instead.
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster):
        catalogue = dd.read_parquet(source)
        # Dask must be told the columns of the result before it computes anything.
        columns = {**catalogue.dtypes, "ra_of_date": float, "dec_of_date": float}
        catalogue.map_partitions(add_places, frame, meta=columns).to_parquet(target)


if __name__ == "__main__":
    main(*sys.argv[1:])
