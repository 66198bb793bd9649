"""Write the demo folder: `python -m scripts.brazil_demo [FOLDER OF PUBLISHED FILES]`."""

import argparse
import sys
from pathlib import Path

from scripts.brazil_demo.folder import FOLDER, inventory_files

CHECKOUT = Path(__file__).resolve().parents[2]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m scripts.brazil_demo", description="Rebuild Brazil.")
    parser.add_argument("source", nargs="?", type=Path, default=CHECKOUT.parent / "shared" / "real")
    try:
        files = inventory_files(parser.parse_args().source)
    except FileNotFoundError as error:
        sys.exit(f"{error.filename} is missing. Give the folder that holds faostat/ and foreign-tables/.")
    target = CHECKOUT / "landledger" / "demo" / FOLDER
    target.mkdir(exist_ok=True)
    for name, content in files.items():
        (target / name).write_bytes(content)
    sys.stdout.write(f"Wrote {len(files)} files to {target}\n")


if __name__ == "__main__":
    main()
