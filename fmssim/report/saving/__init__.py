"""What `--out`, `--save` and `fmssim.save` write: data files and reports, side by side."""
