"""A scenario with its data files, as one zip archive. It is read in memory, and never unpacked to disk."""

import io
import zipfile
import zlib
from collections.abc import Mapping

from engine.scenario.limits import check_scenario_size

SCENARIO_NAME = "scenario.toml"
MAX_MEMBERS = 100  # a scenario names a handful of files; this leaves room for others packed beside them
MAX_UNPACKED_MEGABYTES = 400  # two data files of the largest size, since all of it is held in memory
MAX_ZIP_ENTRIES = 20_000  # with folders and hidden files; listing this many takes a tenth of a second
_ENTRY_MARK = b"PK\1\2"


def is_archive(content: bytes) -> bool:
    """Whether the bytes begin as a zip file does."""
    return content.startswith(b"PK\3\4")


def open_zip(content: bytes) -> zipfile.ZipFile:
    """Raises ValueError if merely listing its entries would take long, and zipfile's errors if it is damaged."""
    if content.count(_ENTRY_MARK) > MAX_ZIP_ENTRIES:
        raise ValueError(f"the file packs more than the limit of {MAX_ZIP_ENTRIES:,} entries")
    return zipfile.ZipFile(io.BytesIO(content))


def packed(members: Mapping[str, bytes]) -> bytes:
    """A zip archive of these files, by their paths in it."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def unpacked(content: bytes) -> tuple[bytes, dict[str, bytes]]:
    """The scenario file, and the others by their paths from it. Raises ValueError."""
    try:
        with open_zip(content) as archive:
            members = [each for each in archive.infolist() if not each.is_dir() and "__MACOSX" not in each.filename]
            _check(members)
            # Reading no more than the stated size keeps a member that lies about it from filling the memory.
            files = {
                each.filename.replace("\\", "/"): archive.open(each).read(each.file_size + 1) for each in members
            }
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, NotImplementedError, UnicodeError):
        raise ValueError("the archive is damaged, or has a password") from None
    scenarios = [name for name in files if name.lower().endswith(".toml")]
    if len(scenarios) != 1:
        raise ValueError(f"an archive needs one scenario file (.toml), and this has {len(scenarios)}")
    folder = "".join(scenarios[0].rpartition("/")[:2])
    return files.pop(scenarios[0]), {name.removeprefix(folder): data for name, data in files.items()}


def _check(members: list[zipfile.ZipInfo]) -> None:
    if len(members) > MAX_MEMBERS or sum(each.file_size for each in members) > MAX_UNPACKED_MEGABYTES * 1e6:
        raise ValueError(
            f"the archive passes the limit of {MAX_MEMBERS} files and {MAX_UNPACKED_MEGABYTES} MB unpacked"
        )
    for member in members:
        if member.filename.lower().endswith(".toml"):
            check_scenario_size(member.file_size)
        parts = member.filename.replace("\\", "/").split("/")
        if not parts[0] or ".." in parts or parts[0].endswith(":"):
            raise ValueError(f"the archive holds {member.filename[:80]!r}, which points outside it")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("the archive uses an unusual compression; pack it again as an ordinary zip file")
