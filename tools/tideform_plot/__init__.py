"""Charts and pictures of finished or running cases, as one HTML page or as PNG files."""

VERSION = "0.2.0"


class Problem(Exception):
    """Something that the user can put right. Its text is the whole message."""
