"""What the `rtlc` commands do, apart from their arguments and their printing."""
