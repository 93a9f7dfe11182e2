"""The folders that `--out` writes, which join data files and reports."""
