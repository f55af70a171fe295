import ctypes
import zlib

import pytest

from paperlib_io.tables.isolation import ReaderError, read_in_own_process


def test_a_result_comes_back_and_so_does_an_error():
    assert read_in_own_process(zlib.decompress, zlib.compress(b"A")) == b"A"
    with pytest.raises(ReaderError, match="header"):
        read_in_own_process(zlib.decompress, b"not packed")


def test_a_segmentation_fault_ends_only_the_reader():
    # This reads the memory at address 0.
    with pytest.raises(ReaderError, match="crashed"):
        read_in_own_process(ctypes.string_at, 0)
