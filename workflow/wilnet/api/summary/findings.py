"""Some lines of a summary limit the answer. A report puts those at its top."""


class Caution(str):
    """To all else it is a line like any other."""


def cautions_in(lines: list[str]) -> list[str]:
    return [line.strip() for line in lines if isinstance(line, Caution)]
