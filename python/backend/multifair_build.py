"""Builds the wheel (PEP 517): the package, the jars for this platform, and the verifier.

It uses the standard library alone, so that building needs Maven and no index of Python packages.
"""

import base64
import hashlib
import io
import platform
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, NoReturn
from xml.etree import ElementTree
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

ROOT = Path(__file__).resolve().parents[2]
HOME = "multifair/_home"
# Maven's output directory in each module, apart from those that other builds use.
BUILD_DIRECTORY = "target/wheel"


class Platform(NamedTuple):
    """The names of one platform in a wheel tag, in OR-Tools and in Z3."""

    tag: str
    or_tools: str
    z3: str


PLATFORMS = {
    ("Linux", "x86_64"): Platform("linux_x86_64", "linux-x86-64", "linux/amd64"),
    ("Linux", "aarch64"): Platform("linux_aarch64", "linux-aarch64", "linux/aarch64"),
    ("Darwin", "x86_64"): Platform("macosx_10_15_x86_64", "darwin-x86-64", "osx/amd64"),
    ("Darwin", "arm64"): Platform("macosx_11_0_arm64", "darwin-aarch64", "osx/aarch64"),
    ("Windows", "AMD64"): Platform("win_amd64", "win32-x86-64", "windows/amd64"),
}

METADATA = """\
Metadata-Version: 2.1
Name: multifair
Version: {version}
Summary: Exact answers about fair division down a hierarchy
License: MIT
Requires-Python: >=3.11
Requires-External: Java (>=25)
Description-Content-Type: text/markdown

"""
WHEEL = "Wheel-Version: 1.0\nGenerator: multifair_build\nRoot-Is-Purelib: false\nTag: {tag}\n"
ENTRY_POINTS = """\
[console_scripts]
multifair = multifair._launcher:run_command
multifair-verify = multifair._launcher:run_verifier
"""
NO_CACHE = (
    b"This file keeps bin/multifair from creating a directory here that pip would not remove.\n"
)


class UnsupportedOperation(Exception):
    """Tells a build front end that there is no source distribution."""


def build_sdist(sdist_directory: str, config_settings: object = None) -> NoReturn:
    raise UnsupportedOperation("the source is the whole repository; build a wheel from a clone")


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    target = PLATFORMS.get((platform.system(), platform.machine()))
    if target is None:
        fail(f"the native solvers are not available for {platform.system()} {platform.machine()}")
    version = ElementTree.parse(ROOT / "pom.xml").findtext("{*}version")
    tag = f"py3-none-{target.tag}"
    info = f"multifair-{version}.dist-info"
    manual = (ROOT / "docs/python.md").read_bytes()
    files = dict(read_source_files())
    files.update(read_jars(run_maven(), target))
    files[f"{info}/METADATA"] = METADATA.format(version=version).encode() + manual
    files[f"{info}/WHEEL"] = WHEEL.format(tag=tag).encode()
    files[f"{info}/entry_points.txt"] = ENTRY_POINTS.encode()
    files[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    record = "".join(
        f"{name},sha256={compute_digest(data)},{len(data)}\n" for name, data in files.items()
    )
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    name = f"multifair-{version}-{tag}.whl"
    with ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, data in files.items():
            entry = ZipInfo(path)
            entry.external_attr = (0o100755 if path == f"{HOME}/bin/multifair" else 0o100644) << 16
            wheel.writestr(entry, data, None if path.endswith(".jar") else ZIP_DEFLATED)
    return name


def compute_digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")


def read_source_files() -> Iterator[tuple[str, bytes]]:
    for directory, pattern, destination in [
        ("python/multifair", "*.py", "multifair"),
        ("python/multifair", "py.typed", "multifair"),
        ("verifier", "*.py", f"{HOME}/verifier"),
        ("cli/src/main/dist/bin", "*", f"{HOME}/bin"),
    ]:
        for file in sorted((ROOT / directory).glob(pattern)):
            yield f"{destination}/{file.name}", file.read_bytes()
    yield f"{HOME}/cache", NO_CACHE


def fail(message: str) -> NoReturn:
    print(f"multifair: {message}", file=sys.stderr)
    raise SystemExit(2)


def find_maven() -> str:
    """Returns the path of mvn, after checking its version and that of its JDK."""
    requirement = "building requires Maven 3.10 and Java 25 or later"
    maven = shutil.which("mvn")
    if maven is None:
        fail(f"{requirement}, but mvn is not on the PATH")
    result = subprocess.run([maven, "-B", "--version"], capture_output=True, text=True, check=False)
    versions = re.search(r"(?s)Apache Maven (\d+)\.(\d+).*Java version: (\d+)", result.stdout)
    if versions is None:
        fail(f"{requirement}, but mvn failed: {result.stderr.strip()}")
    major, minor, java_version = map(int, versions.groups())
    if (major, minor) < (3, 10) or java_version < 25:
        fail(f"{requirement}, but found Maven {major}.{minor} on Java {java_version}")
    return maven


def run_maven() -> list[Path]:
    """Builds the command line, and returns its jars."""
    maven = find_maven()
    # Maven would keep deleted resources, and the jars of dependencies that have gone.
    for directory in ROOT.glob(f"*/{BUILD_DIRECTORY}"):
        shutil.rmtree(directory)
    options = [
        "-B",
        "-q",
        "-Dquick",
        "-Dmaven.test.skip",
        f"-Dbuild.directory.name={BUILD_DIRECTORY}",
    ]
    subprocess.run([maven, *options, "-pl", "cli", "-am", "package"], cwd=ROOT, check=True)
    built = ROOT / "cli" / BUILD_DIRECTORY
    return sorted([*built.glob("multifair-cli-*.jar"), *built.glob("lib/*.jar")])


def read_jars(built: list[Path], target: Platform) -> Iterator[tuple[str, bytes]]:
    """Yields the jars without the other platforms' native code, which is two thirds of their size."""
    for jar in built:
        if jar.name.startswith("z3-turnkey-"):
            yield f"{HOME}/lib/{jar.name}", strip_z3_jar(jar, target)
        elif not re.match(f"ortools-(?!java-|{target.or_tools}-)", jar.name):
            yield f"{HOME}/lib/{jar.name}", jar.read_bytes()


def strip_z3_jar(jar: Path, target: Platform) -> bytes:
    other_platforms = re.compile(f"com/microsoft/z3/(?!{target.z3}/)(linux|osx|windows)/")
    buffer = io.BytesIO()
    with ZipFile(jar) as original, ZipFile(buffer, "w") as stripped:
        for entry in original.infolist():
            if not other_platforms.match(entry.filename):
                stripped.writestr(entry, original.read(entry))
    return buffer.getvalue()
