"""`python -m exactplay`."""

from exactplay.cli import main

if __name__ == "__main__":
    main()
