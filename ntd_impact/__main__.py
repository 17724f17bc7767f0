"""`python -m ntd_impact` is the `ntd-impact` command."""

from ntd_impact.cli import main

if __name__ == "__main__":
    main()
