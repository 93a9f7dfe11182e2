"""The record of which files in a folder fmssim wrote, and of what they held.

Each output has a manifest in the folder's hidden `.fmssim` folder. While its files are being
replaced it has a second, unfinished one, which lists those files, both old and new.
"""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from fmssim.model.errors import InputError

HIDDEN_FOLDER = ".fmssim"
FINISHED, UNFINISHED = ".manifest", ".unfinished"

Manifest = dict[str, list[str]]  # for each file's name, the digests that its content may have


def digest_of(file: Path) -> str:
    """The SHA-256 of a file's content."""
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def manifest_path(folder: Path, output: str, state: str) -> Path:
    """Where an output's `FINISHED` or `UNFINISHED` manifest is."""
    return folder / HIDDEN_FOLDER / (output + state)


def manifest_text(manifest: Manifest) -> str:
    """The content of a manifest's file."""
    return json.dumps({"sha256": manifest}, indent=1) + "\n"


def read_manifests(folder: Path) -> dict[str, Manifest]:
    """The manifest of each output in a folder, with the entries of its unfinished one."""
    finished, unfinished = _read_all(folder, FINISHED), _read_all(folder, UNFINISHED)
    return {
        output: finished.get(output, {}) | unfinished.get(output, {})
        for output in finished | unfinished
    }


def check_finished(file: Path) -> None:
    """Reject to read a file of an output whose saving was interrupted."""
    real = file.resolve()
    if any(real.name in manifest for manifest in _read_all(real.parent, UNFINISHED).values()):
        raise InputError(
            f"{file}: saving into this folder was interrupted, so its files are incomplete; "
            "repeat the command that wrote them"
        )


def _read_all(folder: Path, state: str) -> dict[str, Manifest]:
    """A damaged manifest counts as none. So does an entry that points outside the folder."""
    manifests = {}
    for path in sorted((folder / HIDDEN_FOLDER).glob(f"[!.]*{state}")):  # not their drafts
        with suppress(OSError, ValueError, TypeError, LookupError, AttributeError, RecursionError):
            entries = json.loads(path.read_bytes())["sha256"].items()
            manifests[path.stem] = {
                name: list(digests) for name, digests in entries if Path(name).name == name
            }
    return manifests
