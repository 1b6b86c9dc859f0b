"""The proof that a command, and then the backup, keep the constraints for ever."""
