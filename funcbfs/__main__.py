import sys

from funcbfs.cli import main

if __name__ == "__main__":
    sys.exit(main())
