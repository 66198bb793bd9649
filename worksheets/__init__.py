"""The IPCC methods: worksheet declarations, their evaluation, and inventories as files."""

import worksheets.moved  # noqa: F401
