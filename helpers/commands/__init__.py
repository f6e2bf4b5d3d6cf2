"""The subcommands of ``hatmatrix``. Each reads its arguments and calls the library."""
