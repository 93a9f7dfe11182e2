"""Which files in a folder belong to an output, and so may be replaced or removed."""

import hashlib
import os
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from fmssim.formats.files import PathName, check_writable, write_errors
from fmssim.formats.manifest import FINISHED, Manifest, digest_of, manifest_path, read_manifests
from fmssim.model.errors import InputError


@dataclass(frozen=True)
class Output:
    """Files that are saved together, such as those of a sweep.

    A new output replaces all of the folder's earlier output of the same `kind`. Outputs of other
    kinds stay. `names` are the files to be written, first the one that readers open.
    Version 0.1.0 wrote no manifest: without one, `recognise` names the folder's earlier files.
    """

    folder: Path
    kind: str
    names: Sequence[str]
    inputs: Collection[PathName] = ()
    recognise: Callable[[Path], Iterable[str]] = lambda folder: ()

    @classmethod
    def of_file(
        cls,
        path: PathName,
        inputs: Collection[PathName] = (),
        recognise: Callable[[Path], bool] = lambda file: False,
    ) -> Self:
        """One file that the user names. A link is followed, and an empty file may be replaced."""
        file = Path(os.path.realpath(path)) if Path(path).is_symlink() else Path(path)
        kind = "file-" + hashlib.sha256(os.fsencode(os.path.normcase(file.name))).hexdigest()[:16]

        def recognised(_: Path) -> list[str]:
            return [file.name] if file.is_file() and recognise(file) else []

        return cls(file.parent, kind, [file.name], inputs, recognised)

    @property
    def is_one_file(self) -> bool:
        """Whether the user named the file, rather than the folder."""
        return self.kind.startswith("file-")

    def check(self) -> Manifest:
        """Reject if a file cannot be written, or one would be lost that is not this output's.

        Changes nothing, so call it before the work. Returns the earlier output's unchanged files.
        """
        check_writable(self.folder, self.names, self.inputs)
        check_writable(manifest_path(self.folder, self.kind, FINISHED))
        with write_errors(self.folder):
            manifests = read_manifests(self.folder)
            listed = manifests.pop(self.kind, None)
            others = {name for other in manifests.values() for name in self._unchanged(other)}
            if listed is None:
                recognised = set(self.recognise(self.folder)) - others
                listed = {name: [digest_of(self.folder / name)] for name in recognised}
            earlier = self._unchanged(listed)
            for name in self.names:
                if name not in earlier and self._is_taken(self.folder / name):
                    raise self._refusal(name, name in others, name in listed)
        return earlier

    def _unchanged(self, manifest: Manifest) -> Manifest:
        return {
            name: [digest]
            for name, digests in manifest.items()
            if (file := self.folder / name).is_file()
            and not file.is_symlink()
            and (digest := digest_of(file)) in digests
        }

    def _is_taken(self, file: Path) -> bool:
        if self.is_one_file and file.exists():
            return file.stat().st_size > 0
        return os.path.lexists(file)

    def _refusal(self, name: str, of_other_output: bool, was_listed: bool) -> InputError:
        if of_other_output:
            cause = "this file belongs to another kind of output in the same folder"
        elif was_listed:
            cause = "this file has been changed since fmssim wrote it"
        else:
            cause = "fmssim has no record of writing this file"
        return InputError(
            f"{self.folder / name}: {cause}, so it is not replaced; "
            "move or delete it, or write somewhere else"
        )
