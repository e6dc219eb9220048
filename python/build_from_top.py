"""The build backend at the top of the repository: maturin, run in this folder."""

import os

from maturin import *  # noqa: F403

os.chdir(os.path.dirname(os.path.abspath(__file__)))
