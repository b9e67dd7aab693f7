"""The same as `quadlearn train`. Try: python train.py features=row9 model=lightgbm"""

import sys

from quadlearn.commands.cli import main

if __name__ == "__main__":
    main(["train", *sys.argv[1:]])
