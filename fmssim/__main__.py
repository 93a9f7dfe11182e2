"""`python -m fmssim` is the `fmssim` command."""

from fmssim.cli.main import main

if __name__ == "__main__":
    main(prog_name="fmssim")
