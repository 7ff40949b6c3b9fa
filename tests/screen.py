"""A terminal for tests: a stream that says it is one, and what would be seen on it."""

import io


class Terminal(io.TextIOWrapper):
    def __init__(self):
        super().__init__(io.BytesIO(), encoding="utf-8", newline="", write_through=True)

    def isatty(self):
        return True

    @property
    def written(self):
        return self.buffer.getvalue().decode()

    @property
    def lines(self):
        return seen(self.written)


def seen(text):
    """Return the lines on a screen, where text after a carriage return covers what was there."""
    lines = []
    for line in text.split("\n"):
        shown = ""
        for part in line.split("\r"):
            shown = part + shown[len(part) :]
        lines.append(shown.rstrip())
    return lines
