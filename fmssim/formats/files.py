"""Read whole files, and write so that a failure or an interruption never damages a file."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

from fmssim.formats.manifest import check_finished
from fmssim.model import limits
from fmssim.model.errors import InputError, suggest

PathName = str | PathLike[str]

_CHUNK_BYTES = 2**22
_DRAFT = ".draft-"


def read_bytes(path: PathName) -> bytes:
    """The content of a file or a pipe, up to the limit on size."""
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError(f"{file}: this is a folder; name a file in it")
        check_finished(file)
        limits.check_limit(file.stat().st_size, limits.FILE_BYTES, "bytes", str(file))
        content = bytearray()
        with file.open("rb") as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                content += chunk
                limits.check_limit(len(content), limits.FILE_BYTES, "bytes", str(file))
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{file}: there is no such file; {_remedy_for(file)}") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(
            f"{file}: cannot be read ({cause}); check its name and permissions"
        ) from None
    return bytes(content)


def find_file(name: str, *folders: Path) -> Path:
    """The file in the first folder that has it.

    A name written on Windows is found too: backslashes separate folders, and case is ignored.
    """
    for folder in folders:
        with suppress(OSError, ValueError):
            if (folder / name).exists():
                return folder / name
            file = folder / name.replace("\\", "/")
            matches = [f for f in file.parent.iterdir() if f.name.lower() == file.name.lower()]
            if len(matches) == 1:
                return matches[0]
    return folders[0] / name


def _remedy_for(missing: Path) -> str:
    with suppress(OSError):
        remedy = suggest(missing.name, (file.name for file in missing.parent.iterdir()))
        if remedy.endswith("?"):
            return remedy
    return "check the name and the folder"


def is_stream(path: PathName) -> bool:
    """Whether this is a pipe or a device such as standard output, which is never replaced."""
    with write_errors(path):
        return Path(path).is_char_device() or Path(path).is_fifo()


@contextmanager
def atomic_path(path: PathName) -> Iterator[Path]:
    """A temporary file with the same suffix, which replaces `path` once it is complete.

    It replaces any file. To write under a name that a user gave, use `formats.output`.
    """
    with write_errors(path):
        if is_stream(path):
            yield Path(path)
            return
        target = Path(path).resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(_unique(_DRAFT) + Path(path).suffix)
        try:
            yield draft
            _replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def staging_folder(parent: Path, prefix: str, target: Path) -> Iterator[Path]:
    """A temporary folder in `parent` for files that will go to `target`, which errors name.

    `tempfile` is avoided in users' folders. On Windows it retries almost forever where writing is
    denied, and files from its folders stay readable by their owner only.
    """
    staging = parent / _unique(prefix)
    with write_errors(target):
        staging.mkdir(parents=True)
        try:
            yield staging
        except InputError as error:
            message = str(error).replace(f"{staging}{os.sep}", str(target / "_")[:-1])
            raise InputError(message) from None
        finally:
            shutil.rmtree(staging, ignore_errors=True)


@contextmanager
def atomic_folder(folder: PathName) -> Iterator[Path]:
    """A staging folder, whose files move into `folder` only if all of them were written.

    It is for files with new names. To replace earlier ones, use `formats.output`.
    """
    target = Path(folder)
    with staging_folder(target, _DRAFT, target) as staging:
        yield staging
        drafts = sorted(staging.iterdir())
        for draft in drafts:
            check_replaceable(target / draft.name)
        for draft in drafts:
            _replace(draft, target / draft.name)


def write_text(path: PathName, text: str, encoding: str = "utf-8") -> None:
    """Write a file atomically, with its line endings as they are."""
    with atomic_path(path) as draft:
        draft.write_text(text, encoding=encoding, errors="replace", newline="")


def check_writable(
    target: PathName, names: Iterable[str] = (), inputs: Iterable[PathName] = ()
) -> None:
    """Reject an output that cannot be written or would replace an input. Leaves nothing behind.

    With `names`, the target is the folder for these files; without, it is the file itself.
    """
    outputs, read = [Path(target) / name for name in names] or [Path(target)], list(inputs)
    for output in outputs:
        check_replaceable(output, read)
    if is_stream(outputs[0]):
        return
    with write_errors(target):
        folder = next(parent for parent in outputs[0].absolute().parents if parent.exists())
        probe = folder / _unique(_DRAFT)
        stream = probe.open("xb", buffering=0)
        try:
            with stream:
                stream.write(b"0")
        finally:
            probe.unlink()


def check_replaceable(file: Path, inputs: Iterable[PathName] = ()) -> None:
    """Reject a folder, an input under any name, a read-only file, or one that Excel has locked."""
    with write_errors(file):
        if file.is_dir():
            raise InputError(f"{file}: this is a folder; choose another name for the file")
        if not file.is_file():
            return
        if any(Path(read).exists() and file.samefile(read) for read in inputs):
            raise InputError(f"{file}: this file is an input of the command; write somewhere else")
        file.open("ab").close()


def _unique(prefix: str) -> str:
    return prefix + secrets.token_hex(6)


def _replace(draft: Path, target: Path) -> None:
    if target.is_file():
        shutil.copymode(target, draft)
    draft.replace(target)


@contextmanager
def write_errors(target: PathName) -> Iterator[None]:
    """Turn the system's errors into a message that names `target` and a remedy."""
    try:
        yield
    except (NotADirectoryError, FileExistsError):
        raise InputError(
            f"{target}: cannot be written, because part of its path is a file, not a folder; "
            "choose another name"
        ) from None
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            remedy = "free some disk space"
        elif os.path.isfile(target):  # noqa: PTH113, since Path.is_file can raise
            remedy = "close it if it is open in a program such as Excel, or write somewhere else"
        else:
            remedy = "write somewhere else"
        raise InputError(
            f"{target}: cannot be written ({error.strerror or error}); {remedy}"
        ) from None
