"""An output replaces only its own earlier files, and never leaves a mix of old and new."""

import errno
import itertools
import json
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest

from fmssim.formats.files import atomic_folder, read_bytes
from fmssim.formats.output import Output, write_file, write_output
from fmssim.model.errors import InputError

OLD = {"index": "old", "table": "old", "chart.png": "old"}
NEW = {"index": "new", "table": "new", "chart.svg": "new"}
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links and file modes")


def save(folder, files, kind="sweep", inputs=()):
    with write_output(Output(folder, kind, list(files), inputs)) as staging:
        for name, text in files.items():
            (staging / name).write_text(text)


def save_file(path, text):
    write_file(path, lambda draft: draft.write_text(text))


def contents(folder):
    return {file.name: file.read_text() for file in folder.iterdir() if file.is_file()}


def hidden(folder):
    return sorted(file.name for file in (folder / ".fmssim").iterdir())


@pytest.fixture
def folder(tmp_path):
    save(tmp_path / "out", OLD)
    return tmp_path / "out"


def before_each_change(patch, action):
    """Call `action` before every rename and deletion."""
    for name in ("replace", "rename", "unlink"):
        real = getattr(Path, name)

        def changed(*arguments, real=real, **keywords):
            action()
            return real(*arguments, **keywords)

        patch.setattr(Path, name, changed)


def states_after_a_kill(folder, write, monkeypatch):
    """A copy of the folder as it stands before each step of `write`, and after the last."""
    copies = []

    def copy():
        copies.append(shutil.copytree(folder, f"{folder}-{len(copies)}"))

    with monkeypatch.context() as patch:
        before_each_change(patch, copy)
        write()
    copy()
    return list(map(Path, copies))


def test_the_earlier_output_goes_and_all_other_files_stay(folder):
    (folder / "chart.pdf").write_text("mine")
    save(folder, {"advice": "other", "page": "other"}, "advice")
    save(folder, NEW)
    assert contents(folder) == NEW | {"chart.pdf": "mine", "advice": "other", "page": "other"}
    assert hidden(folder) == ["advice.manifest", "sweep.manifest"]


@pytest.mark.parametrize(
    ("name", "cause"), [("chart.svg", "no record of writing"), ("table", "has been changed since")]
)
def test_a_users_file_or_edit_is_refused_by_name(folder, name, cause):
    (folder / name).write_text("mine")
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        save(folder, NEW)
    assert contents(folder) == OLD | {name: "mine"}


def test_an_edited_file_that_is_not_in_the_way_stays(folder):
    (folder / "chart.png").write_text("mine")
    save(folder, NEW)
    assert contents(folder) == NEW | {"chart.png": "mine"}


def test_a_file_of_another_kind_of_output_is_refused(folder):
    with pytest.raises(InputError, match=r"chart\.png: this file belongs to another kind"):
        save(folder, {"study": "new", "chart.png": "new"}, "study")
    with pytest.raises(InputError, match="table: this file belongs to another kind"):
        save_file(folder / "table", "new")


@posix_only
@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
@pytest.mark.parametrize("name", ["table", "chart.png"])  # to be replaced, and to be removed
def test_an_input_is_safe_under_any_name(folder, link, name):
    link(other := folder.with_name("other"), folder / name)
    with pytest.raises(InputError, match=f"{name}: this file is an input"):
        save(folder, NEW, inputs=[other])
    assert contents(folder) == OLD


@posix_only
def test_a_link_in_the_folder_is_the_users(folder):
    (folder / "chart.svg").symlink_to("nowhere")
    with pytest.raises(InputError, match=r"chart\.svg: fmssim has no record"):
        save(folder, NEW)


def test_a_manifest_reaches_nothing_outside_its_folder(folder):
    (outside := folder.with_name("outside")).write_text("old")
    manifest = folder / ".fmssim/sweep.manifest"
    data = json.loads(manifest.read_text())
    data["sha256"]["../outside"] = data["sha256"]["table"]
    manifest.write_text(json.dumps(data))
    save(folder, NEW)
    assert outside.read_text() == "old"


@pytest.mark.parametrize("damaged", ["", "[]", '{"sha256": {"table": 1}}'])
def test_a_damaged_manifest_counts_as_none(folder, damaged):
    (folder / ".fmssim/sweep.manifest").write_text(damaged)
    with pytest.raises(InputError, match="no record of writing"):
        save(folder, NEW)


def test_a_kill_at_any_step_leaves_one_run_or_a_folder_that_readers_refuse(folder, monkeypatch):
    unfinished = 0
    for state in states_after_a_kill(folder, lambda: save(folder, NEW), monkeypatch):
        files = {name: text for name, text in contents(state).items() if name[0] != "."}
        assert len(set(files.values())) <= 1
        if files not in (OLD, NEW):
            unfinished += 1
            assert "index" not in files
            for name in OLD | NEW:
                with pytest.raises(InputError, match=r"interrupted.*repeat the command"):
                    read_bytes(state / name)
        save(state, {"index": "next", "chart.pdf": "next"})
        assert {read_bytes(file) for file in state.glob("[!.]*")} == {b"next"}
        assert [name for name in hidden(state) if name[0] != "."] == ["sweep.manifest"]
    assert unfinished == len(OLD) + len(NEW) - 1


def test_a_kill_at_any_step_leaves_a_single_file_whole_and_replaceable(tmp_path, monkeypatch):
    save_file(plan := tmp_path / "here/plan.csv", "old")
    states = states_after_a_kill(plan.parent, lambda: save_file(plan, "new"), monkeypatch)
    assert {read_bytes(state / plan.name) for state in states} == {b"old", b"new"}
    for state in states:
        save_file(state / plan.name, "next")


def test_ctrl_c_at_any_step_leaves_one_whole_run(folder, monkeypatch):
    for last in itertools.count():
        steps = itertools.count()

        def interrupt(steps=steps, last=last):
            if next(steps) == last:
                raise KeyboardInterrupt

        with monkeypatch.context() as patch, suppress(KeyboardInterrupt):
            before_each_change(patch, interrupt)
            save(folder, NEW)
        files = {name: text for name, text in contents(folder).items() if name[0] != "."}
        if files == NEW:
            break
        assert (files, read_bytes(folder / "index")) == (OLD, b"old")
    assert last > len(OLD) + len(NEW)


def lock(patch, file, method):
    """Windows lets nobody write to or rename a file that Excel has open."""
    real = getattr(Path, method)

    def locked(path, *arguments, **keywords):
        if path == file and arguments != ("rb",):
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, *arguments, **keywords)

    patch.setattr(Path, method, locked)


def test_a_file_that_excel_has_open_is_found_before_the_work(folder, monkeypatch):
    lock(monkeypatch, folder / "table", "open")
    with pytest.raises(InputError, match=r"table: cannot be written.*close it.*Excel"):
        Output(folder, "sweep", list(NEW)).check()


def test_a_file_that_excel_opens_during_the_work_costs_neither_run(folder, monkeypatch):
    lock(monkeypatch, folder / "table", "replace")
    with pytest.raises(InputError, match=r"table: cannot be written.*close it.*Excel") as raised:
        save(folder, NEW)
    assert contents(folder) == OLD
    assert hidden(folder) == ["sweep.manifest"]
    assert contents(Path(str(raised.value).rpartition(" files are in ")[2])) == NEW


def test_a_folder_that_denies_writing_is_tried_once(tmp_path, monkeypatch):
    """On Windows such a folder still passes `os.access`, and `tempfile` then keeps trying."""
    tries = []

    def deny(path, *_, **__):
        tries.append(path)
        assert len(tries) == 1
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "open", deny)
    monkeypatch.setattr(tempfile, "_get_candidate_names", lambda: pytest.fail("used tempfile"))
    with pytest.raises(InputError, match=r"cannot be written.*write somewhere else"):
        Output(tmp_path, "sweep", list(NEW)).check()


@posix_only
def test_staging_folders_are_as_open_as_any_new_folder(tmp_path):
    """On Windows a file keeps the permissions of the folder in which it was made."""
    (ordinary := tmp_path / "ordinary").mkdir()
    with atomic_folder(tmp_path) as first, write_output(Output(tmp_path, "a", ["a"])) as second:
        (second / "a").touch()
        assert first.stat().st_mode == second.stat().st_mode == ordinary.stat().st_mode


@posix_only
def test_others_can_still_save_in_a_shared_folder(tmp_path):
    tmp_path.chmod(0o1777)
    save_file(tmp_path / "plan.csv", "new")
    assert (tmp_path / ".fmssim").stat().st_mode == tmp_path.stat().st_mode


@posix_only
def test_a_single_file_may_be_empty_or_behind_a_link_and_keeps_its_mode(tmp_path):
    (target := tmp_path / "target").touch()
    (link := tmp_path / "link").symlink_to(target)
    save_file(link, "old")
    target.chmod(0o640)
    save_file(link, "new")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o640)


def test_a_device_is_written_to_and_not_replaced():
    written = []
    write_file(os.devnull, written.append)
    assert written == [Path(os.devnull)]
