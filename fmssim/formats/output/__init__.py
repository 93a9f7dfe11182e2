"""Writing into a user's folder, where only what fmssim wrote may be replaced."""

from fmssim.formats.output.ownership import Output
from fmssim.formats.output.writing import write_file, write_output

__all__ = ["Output", "write_file", "write_output"]
