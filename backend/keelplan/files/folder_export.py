"""Writing a network folder."""

from pathlib import Path

from keelplan.files.exports.forms import folder_files
from keelplan.files.folder import Folder
from keelplan.files.text import write_bytes


def write_folder(folder: Folder, path: Path | str) -> None:
    """Write the files that `read_folder` reads back as `folder`."""
    for name, content in folder_files(folder).items():
        write_bytes(Path(path) / name, content)
