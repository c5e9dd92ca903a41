"""The format versions of what users store.

A release reads every version up to its newest. It writes the oldest one that can hold the content,
so what uses no new feature still opens in an older release.
"""

from isalhg_ml.errors import InputError

FIRST_FORMAT = 1
SECOND_FORMAT = 2
NEWEST_FORMAT = SECOND_FORMAT


def format_for_scheme(scheme: str) -> int:
    """The oldest format that can hold strings of this scheme."""
    return SECOND_FORMAT if scheme == "grow" else FIRST_FORMAT


def is_known_format(version: object, place: object, kind: str) -> bool:
    """False if `version`, read from `place`, is no format version. Raises for one that is too new.

    Ask this before reading anything else, since a newer format may be laid out in any way.
    `kind` names what is stored.
    """
    if type(version) is not int or version < FIRST_FORMAT:
        return False
    if version > NEWEST_FORMAT:
        raise InputError(
            f"{place} has {kind} format version {version}, and this isalhg-ml reads up to "
            f"{NEWEST_FORMAT}; upgrade isalhg-ml"
        )
    return True
