"""Prints what xarray reads of an OPeNDAP address through each engine, and of a Zarr export."""

import json
import sys
import warnings

import netCDF4  # noqa: F401 - It warns of NumPy's version when it is first imported.
import pandas as pd
import xarray as xr

SUBSET = {"field": slice(2, 20, 3), "time": slice(1, None)}


def plain(value):
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, bytes):
        return value.decode()
    return None if value == "" or pd.isna(value) else value


def values(dataset):
    return {
        name: plain((array.dt.strftime("%Y-%m-%d") if array.dtype.kind == "M" else array).values.tolist())
        for name, array in ((name, dataset[name]) for name in dataset.variables)
    }


def read(opened):
    return {
        "subset": values(opened().isel(SUBSET, missing_dims="ignore")),
        "picked": values(opened().isel(field=[7, 1, 29]).isel(time=-1, missing_dims="ignore")),
        "whole": values(dataset := opened()),
        "dimensions": {name: array.dims for name, array in dataset.variables.items()},
        "coordinates": sorted(dataset.coords),
        "attributes": {name: str(value) for name, value in dataset.attrs.items()},
        "units": {name: array.attrs.get("units") for name, array in dataset.data_vars.items()},
    }


url, store = sys.argv[1:]
warnings.simplefilter("error")
warnings.filterwarnings("ignore", "PyDAP was unable to determine the DAP protocol")
warnings.filterwarnings("ignore", category=DeprecationWarning)
readers = {
    "netcdf4": lambda: xr.open_dataset(url, engine="netcdf4"),
    "pydap": lambda: xr.open_dataset(url, engine="pydap"),
    "zarr": lambda: xr.open_zarr(store),
}
print(json.dumps({name: read(opened) for name, opened in readers.items()}))
