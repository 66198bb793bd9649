"""What is read out of an inventory: tables, charts and exports."""

import worksheets.moved  # noqa: F401
