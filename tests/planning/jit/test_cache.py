"""A cache is never a reason to fail, and never holds a kernel that is out of date."""

import errno
import runpy
import tempfile
import zipfile

import pytest
from numba.core import event

from fmssim.planning.jit import cache
from fmssim.planning.jit.kernels import kernel


@pytest.fixture
def package(tmp_path, monkeypatch):
    folder = tmp_path / "package"
    folder.mkdir()
    (folder / "caller.py").write_text("def double(x):\n    return 2 * x\n")
    monkeypatch.setattr(cache, "_PACKAGE", folder)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    cache._source.cache_clear()
    yield folder
    cache._source.cache_clear()


def compiles(package):
    """Run the kernel as a new process would, and tell whether it had to be compiled."""
    function = runpy.run_path(str(package / "caller.py"))["double"]
    function.__module__ = "builtins"  # Numba imports a cached kernel's module
    (package / "builtins.py").write_text((package / "caller.py").read_text())
    function.__globals__["__name__"] = "builtins"
    with event.install_recorder("numba:compile") as recorder:
        assert kernel(function)(21) == 42
    return bool(recorder.buffer)


def archives(package):
    return [path for path in (package.parent / "cache").rglob("*") if path.is_file()]


def test_a_kernel_is_compiled_once(package):
    assert [compiles(package), compiles(package)] == [True, False]
    assert len(archives(package)) == 1


def test_an_edit_to_a_callee_in_another_file_changes_the_cache_file(package):
    (package / "caller.py").write_text("from fmssim.callee import step\n")
    names = []
    for source in ("step = 1\n", "step = 1\n", "step = 2\n"):
        (package / "callee.py").write_text("from fmssim.caller import a_circle\n" + source)
        cache._source.cache_clear()
        names.append(cache.archive_of("fmssim.caller", "run", ()))
    assert names[0] == names[1] != names[2]


def flip_a_bit(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


def empty_the_members(path):
    with zipfile.ZipFile(path) as packed:
        names = packed.namelist()
    with zipfile.ZipFile(path, "w") as packed:
        for name in names:
            packed.writestr(name, b"")


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(path.read_bytes()[:500]),
        flip_a_bit,
        empty_the_members,
    ],
)
def test_a_damaged_cache_is_replaced(package, damage):
    compiles(package)
    damage(*archives(package))
    assert compiles(package)
    compiles(package)
    assert not compiles(package)


def disk_full(*arguments, **options):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize(
    ("owner", "name"), [(zipfile.ZipFile, "write"), (tempfile, "mkdtemp"), (cache.os, "replace")]
)
def test_a_full_disk_costs_only_the_cache(package, monkeypatch, owner, name):
    monkeypatch.setattr(owner, name, disk_full)
    assert [compiles(package), compiles(package)] == [True, True]
    assert archives(package) == []


def test_kernels_compile_where_no_cache_folder_can_be_made(package):
    (package.parent / "cache").touch()
    assert [compiles(package), compiles(package)] == [True, True]
