"""Fails if a crate lists a dependency that its code never names, or the workspace one that no crate takes."""

import json
import re
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# Where a dependency of each kind may be used.
SOURCES = {
    None: ["src/**/*.rs"],
    "build": ["build.rs"],
    "dev": ["src/**/*.rs", "tests/**/*.rs", "benches/**/*.rs", "examples/**/*.rs"],
}
# Named only by the code that a build script writes.
GENERATED = {("mombo-proto", "tonic-prost"), ("mombo-proto", "prost")}


def unused(package: dict[str, Any]) -> Iterator[str]:
    root = Path(package["manifest_path"]).parent
    for kind, patterns in SOURCES.items():
        code = "\n".join(path.read_text() for pattern in patterns for path in root.glob(pattern))
        for dependency in package["dependencies"]:
            name = dependency["rename"] or dependency["name"]
            if dependency["kind"] != kind or (package["name"], name) in GENERATED:
                continue
            if not re.search(rf"(?<![\w:]){name.replace('-', '_')}(::| as )", code):
                yield f"{package['name']} does not use {name}"


def main() -> None:
    metadata = subprocess.check_output(["cargo", "metadata", "--locked", "--no-deps", "--format-version=1"])
    packages = json.loads(metadata)["packages"]
    taken = {dependency["name"] for package in packages for dependency in package["dependencies"]}
    offered = tomllib.loads(Path("Cargo.toml").read_text())["workspace"]["dependencies"]
    faults = [fault for package in packages for fault in unused(package)]
    faults += [f"no crate takes the workspace's {name}" for name in offered if name not in taken]
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
