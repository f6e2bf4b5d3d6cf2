"""Durations and times of day, which a spreadsheet counts in days."""

import re
from datetime import time, timedelta

_DAY = 86_400  # seconds
_CLOCK = re.compile(
    r"(?:(?P<days>-?\d{1,9}) days?,? \+?|(?P<minus>-))?(?P<hours>\d{1,9}):(?P<minutes>[0-5]\d)"
    r"(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?(?:\s?(?P<half>[ap])m)?",
    re.ASCII | re.I,
)
_LAP = re.compile(r"(\d{1,4}):([0-5]\d\.\d+)", re.ASCII)  # a fraction marks the seconds
_ISO = re.compile(r"(-?)PT(\d{1,9})H(\d\d?)M(\d\d?(?:\.\d+)?)S", re.ASCII)  # as .ods stores them


def to_days(text: str) -> float | None:
    """A duration or a time of day as a number of days, or None if the text is neither.

    >>> to_days("36:00:00"), to_days("6:00 PM"), to_days("1 days 06:00:00"), to_days("3:1")
    (1.5, 0.75, 1.25, None)
    """
    if lap := _LAP.fullmatch(text):
        return (int(lap[1]) * 60 + float(lap[2])) / _DAY
    if iso := _ISO.fullmatch(text):
        seconds = int(iso[2]) * 3600 + int(iso[3]) * 60 + float(iso[4])
        return (-seconds if iso[1] else seconds) / _DAY
    if not (clock := _CLOCK.fullmatch(text)):
        return None
    hours = int(clock["hours"])
    if clock["half"]:
        if hours > 12:
            return None
        hours = hours % 12 + 12 * (clock["half"] in "pP")
    seconds = hours * 3600 + int(clock["minutes"]) * 60 + float(clock["seconds"] or 0)
    return ((-seconds if clock["minus"] else seconds) + int(clock["days"] or 0) * _DAY) / _DAY


def could_be_minutes(text: str) -> bool:
    """Whether the text, such as 26:30, could be minutes and seconds and is unlike a time of day."""
    return bool(re.fullmatch(r"\d+:\d\d", text)) and not re.match(r"([01]\d|2[0-3]):", text)


def as_clock(value: time | timedelta) -> str:
    """A workbook's time or duration, as the workbook would write it in a CSV file.

    >>> as_clock(timedelta(days=1, minutes=26)), as_clock(time(9, 30, 0, 500_000))
    ('24:26:00', '9:30:00.5')
    """
    if isinstance(value, time):
        value = timedelta(0, value.second, value.microsecond, 0, value.minute, value.hour)
    minutes, rest = divmod(abs(value), timedelta(minutes=1))
    fraction = f".{rest.microseconds:06}".rstrip("0").rstrip(".")
    sign = "-" if value < timedelta(0) else ""
    return f"{sign}{minutes // 60}:{minutes % 60:02}:{rest.seconds:02}{fraction}"
