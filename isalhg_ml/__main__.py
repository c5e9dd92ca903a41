import sys

from isalhg_ml.cli import main

if __name__ == "__main__":
    sys.exit(main())
