"""`python -m engine` is the `routewright` command."""

import sys

from engine.cli import main

sys.exit(main())
