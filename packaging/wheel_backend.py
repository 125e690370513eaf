"""Builds the Python package for pip (PEP 517): CMake puts it together, and this zips it."""
import base64
import hashlib
import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
VERSION = re.findall(r"project\(percept VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
STEM = f"{PROJECT['name'].replace('-', '_')}-{VERSION}"


def metadata() -> str:
    fields = [
        ("Metadata-Version", "2.1"),
        ("Name", PROJECT["name"]),
        ("Version", VERSION),
        ("Summary", PROJECT["description"]),
        ("License", PROJECT["license"]["text"]),
        ("Requires-Python", PROJECT["requires-python"]),
        *(("Requires-Dist", dependency) for dependency in PROJECT["dependencies"]),
    ]
    return "".join(f"{name}: {value}\n" for name, value in fields)


def build_package() -> dict[str, bytes]:
    """Its files, by their paths in the wheel."""
    with tempfile.TemporaryDirectory() as build:
        configure = ["cmake", "-S", str(ROOT), "-B", build, "-DPERCEPT_MPI=OFF"]
        compile_all = ["cmake", "--build", build, "--target", "percept_python", "--parallel", str(os.cpu_count() or 1)]
        try:
            subprocess.run(configure, check=True)
        except (OSError, subprocess.CalledProcessError) as failure:
            raise SystemExit(f"{failure}\nPercept needs CMake and the C libraries in docs/install.md.") from None
        subprocess.run(compile_all, check=True)
        top = Path(build, "python")
        return {
            path.relative_to(top).as_posix(): path.read_bytes() for path in sorted(top.rglob("*")) if path.is_file()
        }


def record_line(name: str, contents: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(contents).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(contents)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    # The library is loaded through CFFI, so one wheel serves every version of Python.
    tag = "py3-none-" + re.sub("[-.]", "_", sysconfig.get_platform())
    info = f"{STEM}.dist-info"
    files = build_package()
    files[f"{info}/METADATA"] = metadata().encode()
    files[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: percept\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = "".join(record_line(name, contents) for name, contents in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    wheel = f"{STEM}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel), "w") as archive:
        for name, contents in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, contents, zipfile.ZIP_DEFLATED)
    return wheel


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"{STEM}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive, tempfile.NamedTemporaryFile("w") as info:
        for path in sorted(ROOT.iterdir()):
            if not re.match(r"build|runs$|dist$|PKG-INFO$|\.", path.name) and not (path / "pyvenv.cfg").exists():
                archive.add(path, f"{STEM}/{path.name}")
        info.write(metadata())
        info.flush()
        archive.add(info.name, f"{STEM}/PKG-INFO")
    return name
