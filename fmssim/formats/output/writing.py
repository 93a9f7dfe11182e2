"""Write an output: draft all its files, then exchange them for the earlier ones.

Several renames are not one atomic step. So every old file leaves before any new one arrives, and
meanwhile the unfinished manifest stops readers and tells the next write which files are fmssim's.
"""

import filecmp
import secrets
import shutil
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fmssim.formats.files import (
    PathName,
    atomic_path,
    check_replaceable,
    is_stream,
    staging_folder,
    write_errors,
    write_text,
)
from fmssim.formats.manifest import (
    FINISHED,
    HIDDEN_FOLDER,
    UNFINISHED,
    Manifest,
    digest_of,
    manifest_path,
    manifest_text,
    read_manifests,
)
from fmssim.formats.output.ownership import Output
from fmssim.model.errors import InputError


@contextmanager
def write_output(
    output: Output, adds_to_earlier: Callable[[Path], bool] = lambda staging: False
) -> Iterator[Path]:
    """A staging folder to write the output's files into. They are saved all or none.

    The earlier output's other files are removed, unless `adds_to_earlier` says of the filled
    staging folder that they still apply. If the files cannot be put in place, say because one was
    opened in Excel after `Output.check`, they are kept in a new folder, which the error names.
    """
    output.check()
    hidden = output.folder / HIDDEN_FOLDER
    try:
        _make_hidden_folder(hidden)
        with staging_folder(hidden, f"{output.kind}.draft-", output.folder) as staging:
            yield staging
            try:
                _commit(output, staging, adds_to_earlier(staging))
            except InputError as error:
                raise InputError(f"{error}{_rescue(staging, output.folder)}") from None
    finally:
        with suppress(OSError):
            hidden.rmdir()  # only if it is empty
    for leftover in hidden.glob(f"{output.kind}.draft-*"):
        shutil.rmtree(leftover, ignore_errors=True)


def write_file(
    path: PathName,
    write: Callable[[Path], object],
    recognise: Callable[[Path], bool] = lambda file: False,
    back_up: bool = False,
) -> None:
    """Have `write` make a file, and save it as the output that `Output.of_file` describes.

    With `back_up`, an earlier file that only `recognise` allows to be replaced is copied first.
    """
    if is_stream(path):
        write(Path(path))
        return
    output = Output.of_file(path, recognise=recognise)
    with write_output(output) as staging:
        # The suffix of the name as given chooses the format, also if that name is a link.
        write(draft := staging / Path(path).name)
        draft = draft.replace(staging / output.names[0])
        if back_up and output.kind not in read_manifests(output.folder):
            _back_up(output.folder / draft.name, draft)


def _back_up(file: Path, draft: Path) -> None:
    if not (file.is_file() and file.stat().st_size) or filecmp.cmp(file, draft, shallow=False):
        return
    backup = file.with_stem(f"{file.stem}-backup-{secrets.token_hex(3)}")
    with atomic_path(backup) as copy:
        shutil.copy(file, copy)
    message = f"{file}: fmssim has no record of writing this file, so a copy is kept as {backup}"
    warnings.warn(message, stacklevel=1)


def _make_hidden_folder(hidden: Path) -> None:
    """Whoever may write in a shared folder must be able to write in this one too."""
    with write_errors(hidden.parent):
        hidden.mkdir(parents=True, exist_ok=True)
    with suppress(OSError):
        shutil.copymode(hidden.parent, hidden)


def _commit(output: Output, staging: Path, adds_to_earlier: bool) -> None:
    folder, earlier = output.folder, output.check()
    new = {name: [digest_of(staging / name)] for name in output.names}
    kept = {name: earlier[name] for name in earlier if adds_to_earlier and name not in new}
    leaving = [name for name in new | earlier if name in earlier and name not in kept]
    for name in leaving:
        check_replaceable(folder / name, output.inputs)
        if name in new:
            with suppress(OSError):  # some file systems have no modes
                shutil.copymode(folder / name, staging / name)
    either = {name: earlier.get(name, []) + new.get(name, []) for name in [*new, *leaving]}
    if len(either) == 1:  # one rename is atomic
        (name,) = new
        _record(output, FINISHED, kept | either)
        _move_all([(staging / name, folder / name)], folder)
    else:
        if kept:  # without a manifest so far, they would be forgotten if the process were killed
            _record(output, FINISHED, earlier)
        _exchange(output, staging, leaving, either)
    _record(output, FINISHED, kept | new)
    manifest_path(folder, output.kind, UNFINISHED).unlink(missing_ok=True)


def _exchange(output: Output, staging: Path, leaving: list[str], either: Manifest) -> None:
    """The file that readers open leaves first and arrives last."""
    folder, old = output.folder, staging.with_name(f"{staging.name}-old")
    marker = manifest_path(folder, output.kind, UNFINISHED)
    was_finished = not marker.exists()
    old.mkdir()
    moves = [(folder / name, old / name) for name in leaving]
    moves += [(staging / name, folder / name) for name in reversed(output.names)]
    try:
        _record(output, UNFINISHED, either)
        _move_all(moves, folder)
    except BaseException:
        with suppress(OSError):  # if undoing fails too, the folder stays marked as unfinished
            for name in output.names:
                if not (staging / name).exists():
                    (folder / name).replace(staging / name)
            for name in reversed(leaving):
                if (old / name).exists():
                    (old / name).replace(folder / name)
            old.rmdir()
            if was_finished:
                marker.unlink(missing_ok=True)
        raise


def _move_all(moves: list[tuple[Path, Path]], folder: Path) -> None:
    for source, target in moves:
        with write_errors(folder / source.name):
            source.replace(target)


def _record(output: Output, state: str, manifest: Manifest) -> None:
    write_text(manifest_path(output.folder, output.kind, state), manifest_text(manifest))


def _rescue(staging: Path, folder: Path) -> str:
    """Keep the drafts where the user can see them. Returns the sentence that says where."""
    visible = folder / f"unsaved-{secrets.token_hex(3)}"
    with suppress(OSError):
        if any(staging.iterdir()):
            staging.rename(visible)
            return f". The new files are in {visible}"
    return ""
