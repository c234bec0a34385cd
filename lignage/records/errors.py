"""The one exception that stands for a user's mistake."""


class LignageError(Exception):
    """A fault in the input or the request. It names the file, the cause and what to try."""
