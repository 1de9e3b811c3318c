"""`python -m stripflow` is the `stripflow` command."""

from stripflow.cli.main import main

if __name__ == "__main__":
    main()
