"""Read whole files, and write so that a failure or a kill never damages what was there."""

import errno
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

from fmssim.model import limits
from fmssim.model.errors import InputError, suggest

PathName = str | PathLike[str]

_CHUNK_BYTES = 2**22


def read_bytes(path: PathName) -> bytes:
    """The content of a file or a pipe, up to the limit on size."""
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError(f"{file}: this is a folder; name a file in it")
        limits.check_limit(file.stat().st_size, limits.FILE_BYTES, "bytes", str(file))
        content = bytearray()
        with file.open("rb") as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                content += chunk
                limits.check_limit(len(content), limits.FILE_BYTES, "bytes", str(file))
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{file}: there is no such file; {_nearest(file)}") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"{file}: cannot be read ({cause}); check its name and rights") from None
    return bytes(content)


def find_file(name: str, *folders: Path) -> Path:
    """The file in the first folder that has it, also if a Windows user wrote its name.

    There, a backslash parts folders and case does not count.
    """
    for folder in folders:
        with suppress(OSError, ValueError):
            if (folder / name).exists():
                return folder / name
            file = folder / name.replace("\\", "/")
            alike = [f for f in file.parent.iterdir() if f.name.lower() == file.name.lower()]
            if len(alike) == 1:
                return alike[0]
    return folders[0] / name


def _nearest(missing: Path) -> str:
    with suppress(OSError):
        remedy = suggest(missing.name, (file.name for file in missing.parent.iterdir()))
        if remedy.endswith("?"):
            return remedy
    return "check the name and the folder"


@contextmanager
def atomic_path(path: PathName) -> Iterator[Path]:
    """A temporary file with the same suffix, which replaces `path` once it is whole."""
    with _writing(path):
        if Path(path).is_char_device() or Path(path).is_fifo():
            yield Path(path)  # such as standard output, which must never be replaced
            return
        target = Path(path).resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".draft-{secrets.token_hex(6)}{Path(path).suffix}")
        try:
            yield draft
            _replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def atomic_folder(folder: PathName) -> Iterator[Path]:
    """A staging folder, whose files move into `folder` only if all of them were written."""
    target = Path(folder)
    with _writing(target):
        target.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".draft-", dir=target) as staging:
            try:
                yield Path(staging)
            except InputError as error:
                raise InputError(str(error).replace(staging, str(target))) from None
            drafts = sorted(file for file in Path(staging).rglob("*") if file.is_file())
            finals = [target / draft.relative_to(staging) for draft in drafts]
            for final in finals:
                _check_replaceable(final)
                final.parent.mkdir(parents=True, exist_ok=True)
            for draft, final in zip(drafts, finals, strict=True):
                _replace(draft, final)


def write_text(path: PathName, text: str, encoding: str = "utf-8") -> None:
    """Write a file atomically, with its line endings as they are."""
    with atomic_path(path) as draft:
        draft.write_text(text, encoding=encoding, errors="replace", newline="")


def check_writable(
    target: PathName, names: Iterable[str] = (), inputs: Iterable[PathName] = ()
) -> None:
    """Refuse an output that cannot be written or would replace an input. Creates nothing.

    With `names`, the target is the folder for these files; without, it is the file itself.
    """
    outputs = [Path(target) / name for name in names] or [Path(target)]
    with _writing(target):
        read = [Path(file) for file in inputs if Path(file).exists()]
        for output in outputs:
            if output.exists() and any(output.samefile(file) for file in read):
                raise InputError(f"{output}: this file is an input; write somewhere else")
            _check_replaceable(output)
        if outputs[0].exists() and not outputs[0].is_file():
            return
        folder = next(parent for parent in outputs[0].absolute().parents if parent.exists())
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(b"0")


def _check_replaceable(file: Path) -> None:
    if file.is_dir():
        raise InputError(f"{file}: this is a folder; choose another name for the file")
    if file.is_file():
        file.open("ab").close()  # fails on a read-only file, or one that a spreadsheet has locked


def _replace(draft: Path, target: Path) -> None:
    if target.is_file():
        shutil.copymode(target, draft)
    draft.replace(target)


@contextmanager
def _writing(target: PathName) -> Iterator[None]:
    try:
        yield
    except (NotADirectoryError, FileExistsError):
        raise InputError(
            f"{target}: cannot be written, since a file stands where a folder is needed; "
            "choose another name"
        ) from None
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        remedy = "free some space" if full else "close it if it is open, or write somewhere else"
        raise InputError(
            f"{target}: cannot be written ({error.strerror or error}); {remedy}"
        ) from None
