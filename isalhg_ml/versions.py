"""The format of what users store, and the refusal of a newer one."""

from isalhg_ml.errors import InputError

FORMAT_VERSION = 1
DATASET_FORMAT = "isalhg-ml dataset"


def refuse_newer(version: object, place: object, kind: str) -> None:
    """Raise if `version`, read from `place`, is of a later release. `kind` names what is stored."""
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{place} has {kind} format version {version}, and this isalhg-ml reads up to "
            f"{FORMAT_VERSION}; upgrade isalhg-ml"
        )
