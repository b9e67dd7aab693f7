"""The commands: each reads its settings, calls the library in order, and prints."""
