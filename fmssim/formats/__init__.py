"""Every file that is read or written as data."""

from fmssim.formats.benchmarks import FORMATS
from fmssim.formats.documents import FORMAT, read_document, write_document
from fmssim.formats.files import atomic_folder, atomic_path, check_writable
from fmssim.formats.overrides import parse_setting, parse_value
from fmssim.formats.scenarios import load
