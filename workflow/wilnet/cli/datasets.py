"""`wilnet datasets`."""

from wilnet.study.config.networks import catalogue

_COLUMNS = ("nodes", "edges", "classes", "features", "splits")


def show() -> int:
    """List the data sets that a config can name."""
    rows = [["name", *_COLUMNS, ""]]
    for name, entry in catalogue().items():
        sizes = [f"{entry['size'][key]:,}" if key in entry["size"] else "?" for key in _COLUMNS]
        rows.append([name, *sizes, entry["title"] + (" *" if entry.get("is_untried") else "")])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *sizes, title in rows:
        numbers = (size.rjust(width) for size, width in zip(sizes, widths[1:], strict=False))
        print("  ".join([name.ljust(widths[0]), *numbers, title]).rstrip())
    print(
        "\n* Its files have the layout of another's, but have not been tried.\n"
        "Name one under `data` in an experiment. `splits` counts its published splits."
    )
    return 0
