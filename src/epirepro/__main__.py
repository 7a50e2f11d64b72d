import sys

from epirepro.cli import main

sys.exit(main())
