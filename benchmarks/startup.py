"""Starting framekit, against importing pandas; and the whole assessment."""

import tempfile

from timing import python

if __name__ == "__main__":
    commands = {
        "import pandas": ("-c", "import pandas"),
        "import framekit": ("-c", "import framekit"),
        "framekit --help": ("-m", "framekit", "--help"),
    }
    times = {
        name: min(python(*arguments)[0] for _ in range(5)) for name, arguments in commands.items()
    }
    for name, seconds in times.items():
        print(f"{name}: {seconds:.3f} s, {seconds / times['import pandas']:.2f} of pandas")
    with tempfile.TemporaryDirectory() as folder:
        seconds, memory = python("-m", "framekit", "assess", "isik-2018", "--out", folder)
    print(f"framekit assess isik-2018: {seconds:.0f} s, {memory:.0f} MB in its largest process")
