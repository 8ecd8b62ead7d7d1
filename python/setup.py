"""Builds the package around the C library, which `dotnet publish` compiles from ../src/Betz.Native."""

import os
import runpy
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from xml.etree import ElementTree

from setuptools import setup
from setuptools.command.build_py import build_py

HERE = Path(__file__).resolve().parent
SOURCES = HERE.parent / "src"
WORK = HERE.parent / "artifacts" / "python"


def chosen_cpus() -> list[str]:
    """By default one library that runs anywhere, and one that rounds as `betz decode` does on this machine."""
    cpus = runpy.run_path(str(HERE / "betz" / "_cpus.py"))
    chosen = os.environ.get("BETZ_CPUS", "portable,here").split(",")
    if not set(chosen) <= {"here", *cpus["FLAGS"]}:
        sys.exit(f"BETZ_CPUS takes a list of: here, {', '.join(cpus['FLAGS'])}.")
    return sorted({cpus["supported"]()[0] if name == "here" else name for name in chosen})


class BuildWithLibrary(build_py):
    def run(self) -> None:
        super().run()
        if not shutil.which("dotnet"):
            sys.exit("Building betz needs the .NET 10 SDK and clang. Install them, or install a wheel.")
        libraries = (HERE if getattr(self, "editable_mode", False) else Path(self.build_lib)) / "betz" / "lib"
        shutil.rmtree(libraries, ignore_errors=True)
        for cpu in chosen_cpus():
            publish = ["dotnet", "publish", str(SOURCES / "Betz.Native"), "--disable-build-servers", f"-p:Cpu={cpu}"]
            subprocess.run([*publish, "-o", str(libraries / cpu)], check=True)


if not (SOURCES / "Betz.Native").is_dir():
    sys.exit("The folder python/ builds only inside a checkout of Betz. Install from one, or install a wheel.")
WORK.mkdir(parents=True, exist_ok=True)
setup(
    version=ElementTree.parse(SOURCES / "Directory.Build.props").findtext(".//Version", ""),
    cmdclass={"build_py": BuildWithLibrary},
    options={
        "build": {"build_base": str(WORK)},
        "egg_info": {"egg_base": os.path.relpath(WORK)},
        "bdist_wheel": {"plat_name": sysconfig.get_platform()},
    },
)
