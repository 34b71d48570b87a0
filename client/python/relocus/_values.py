"""The values of keyword arguments, as the words of a command line."""

import contextlib
import datetime
import numbers
import os
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from relocus._errors import BadInputError
from relocus._flags import DURATIONS, REPEATED, SWITCHES

_LENGTHS = (datetime.timedelta, np.timedelta64, pd.offsets.BaseOffset)


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def is_list(value: object) -> bool:
    """A tuple may be the label of a column, and is none."""
    return isinstance(value, (list, range, np.ndarray, pd.Series, pd.Index,
                              pd.api.extensions.ExtensionArray))


def name_of_zone(zone: datetime.tzinfo | str) -> str | None:
    """Nothing for a zone that tells neither its IANA name nor one offset."""
    if isinstance(zone, str):
        return zone
    if name := getattr(zone, "key", None) or getattr(zone, "zone", None):
        return str(name)
    if found := re.fullmatch(r"tzfile\('(?:.*/zoneinfo/)?([A-Z].*)'\)", repr(zone)):  # dateutil
        return found[1]
    if zone.utcoffset(None) is None:
        return None
    return datetime.time(tzinfo=zone).isoformat("minutes")[5:].replace("+00:00", "UTC")


def _duration(name: str, value: Any) -> Any:
    """In seconds, or in the program's own spelling."""
    if isinstance(value, str):
        return value.lower() if re.fullmatch(r"[\d.]+[DHSW]", value) else value
    if not isinstance(value, _LENGTHS):
        return value
    monthly = isinstance(value, np.timedelta64) and np.datetime_data(value.dtype)[0] in "YM"
    with contextlib.suppress(ValueError, OverflowError):
        if not monthly:
            length = value.nanos if isinstance(value, pd.offsets.BaseOffset) else value
            return pd.Timedelta(length) / pd.Timedelta(seconds=1)
    raise BadInputError(f'`{name}`: {value!r} has no fixed length; write such as "1w" or "1mo"')


def _text(name: str, value: Any) -> str:
    if name in DURATIONS:
        value = _duration(name, value)
    elif isinstance(value, _LENGTHS):
        raise BadInputError(f"`{name}`: takes no length of time; a distance is a number in the "
                            "unit of the others")
    if isinstance(value, datetime.tzinfo):
        value = name_of_zone(value) or repr(value)
    if is_path(value):
        text = os.fsdecode(value)
    elif isinstance(value, (bool, np.bool_)):
        raise BadInputError(f"`{name}`: takes a value, and not {value}")
    elif isinstance(value, numbers.Integral):
        text = str(int(value))
    elif isinstance(value, numbers.Real):
        text = repr(float(value)).removesuffix(".0")
    else:
        text = str(value)
    if not text or "\0" in text:
        raise BadInputError(f"`{name}`: {text!r} is empty, or has a zero byte")
    return text


def _range_of_k(ks: range) -> str:
    if len(ks) < 2 or ks.step < 0:
        raise BadInputError(f"`k`: {ks} must rise through two numbers at least")
    return f"{ks[0]}:{ks[-1]}:{ks.step}"


def words_of(name: str, value: Any) -> Sequence[str]:
    flag = "--" + name.replace("_", "-")
    if name in SWITCHES:
        if not isinstance(value, (bool, np.bool_)):
            raise BadInputError(f"`{name}`: is True or False, and not {value!r}")
        return [flag] if value else []
    if name == "k" and isinstance(value, range):
        value = _range_of_k(value)
    elif name == "k" and (is_list(value) or isinstance(value, tuple)):
        raise BadInputError("`k`: takes a number or a range, such as range(2, 9, 2)")
    if not (is_list(value) or isinstance(value, tuple)):
        return [f"{flag}={_text(name, value)}"]
    texts = [_text(name, entry) for entry in value]
    if name in REPEATED:
        return [f"{flag}={text}" for text in texts]
    if with_comma := [text for text in texts if "," in text]:
        raise BadInputError(f"`{name}`: an entry cannot have a comma, as {with_comma[0]!r} has")
    return [f"{flag}={_text(name, ','.join(texts))}"]
