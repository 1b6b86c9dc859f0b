"""The `rtlc` command."""
