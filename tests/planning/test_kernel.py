import numpy as np
import pytest

from fmssim.planning.jit import kernels as kernel
from fmssim.planning.jit.randomness import below, generator


def test_an_edit_to_a_callee_in_another_file_moves_the_cache(tmp_path, monkeypatch):
    (tmp_path / "caller.py").write_text("from fmssim.callee import step\n")
    monkeypatch.setattr(kernel, "_PACKAGE", tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    folders = []
    for source in ("step = 1\n", "step = 1\n", "step = 2\n"):
        (tmp_path / "callee.py").write_text(source)
        kernel._sources.cache_clear()
        folders.append(kernel._cache_folder.__wrapped__("caller"))
    kernel._sources.cache_clear()
    assert folders[0] == folders[1] != folders[2]


def test_kernels_compile_where_no_cache_can_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    assert kernel._cache_folder.__wrapped__("planning.decoding.decoder") is None


def test_random_streams_are_even_and_depend_on_their_keys():
    @kernel.kernel
    def draw(state):
        return np.array([below(state, 4) for _ in range(4000)])

    first = draw(generator(1, 0))
    assert (first == draw(generator(1, 0))).all()
    assert (first != draw(generator(1, 1))).any()
    assert np.abs(np.bincount(first) - 1000).max() < 100


@pytest.mark.parametrize("index", [3, -1])
def test_under_the_tests_a_kernel_may_not_read_outside_an_array(index):
    @kernel.lean_kernel
    def read(values, place):
        return values[place]

    with pytest.raises(IndexError):
        read(np.zeros(3), index)
