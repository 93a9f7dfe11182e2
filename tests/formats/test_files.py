import errno
import os

import pytest

from fmssim.formats import atomic_folder, atomic_path, check_writable, load
from fmssim.model import limits
from fmssim.model.errors import InputError

DISK_FULL = OSError(errno.ENOSPC, "No space left on device")


def contents(folder):
    return {file.name: file.read_text(encoding="utf-8") for file in folder.iterdir()}


def test_a_full_disk_leaves_the_earlier_file(write):
    path = write("old", "plan.csv")
    with pytest.raises(InputError, match="free some disk space"), atomic_path(path) as draft:
        draft.write_bytes(b"half")
        raise DISK_FULL
    assert contents(path.parent) == {"plan.csv": "old"}


def test_a_folder_gets_all_of_its_files_or_none(write):
    folder = write("old", "a").parent
    with pytest.raises(InputError, match="free some disk space"), atomic_folder(folder) as staging:
        (staging / "a").write_bytes(b"new")
        raise DISK_FULL
    assert contents(folder) == {"a": "old"}
    with atomic_folder(folder) as staging:
        (staging / "b").write_bytes(b"new")
    assert contents(folder) == {"a": "old", "b": "new"}


def test_a_folder_in_the_way_stops_every_file(write):
    first = write("old", "a")
    (first.parent / "b").mkdir()
    with pytest.raises(InputError, match="is a folder"), atomic_folder(first.parent) as staging:
        (staging / "a").write_bytes(b"new")
        (staging / "b").write_bytes(b"new")
    assert first.read_bytes() == b"old"


@pytest.mark.skipif(os.name != "posix", reason="needs links and file modes")
def test_replacing_keeps_a_link_and_the_mode(write):
    target = write("old", "target")
    target.chmod(0o640)
    (link := target.with_name("link")).symlink_to(target)
    with atomic_path(link) as draft:
        draft.write_bytes(b"new")
    assert (link.is_symlink(), target.read_bytes(), target.stat().st_mode & 0o777) == (
        True,
        b"new",
        0o640,
    )


def test_checking_creates_nothing(tmp_path):
    check_writable(tmp_path / "new" / "results", ["plan.csv"])
    assert not contents(tmp_path)


def test_an_output_that_cannot_be_written_is_found_early(write):
    file = write("old", "plan.csv")
    with pytest.raises(InputError, match="part of its path is a file"):
        check_writable(file / "results", ["plan.csv"])
    with pytest.raises(InputError, match="this file is an input"):
        check_writable(file.parent, ["result.json", "plan.csv"], [file])


def test_a_file_that_cannot_be_read_is_named(write, monkeypatch):
    file = write("0" * 11)
    with pytest.raises(InputError, match=r"missing\.csv: there is no such file"):
        load(file.with_name("missing.csv"))
    with pytest.raises(InputError, match="this is a folder"):
        load(file.parent)
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    with pytest.raises(InputError, match="11 bytes exceed the limit of 10"):
        load(file)
