"""The list of territories: its page, and how every write is held to it."""
