"""The entry point, and one module for each command, which calls the library and prints."""
