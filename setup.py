"""Build the compiled modules. Everything else about the package is in pyproject.toml."""

import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNEL = Path("segcrf/_kernel")


def kernel_files(pattern: str) -> list[str]:
    return sorted(path.as_posix() for path in KERNEL.glob(pattern))


# No flag names a CPU: each vector path asks for its own instructions, and is chosen at run time.
core = Extension(
    "segcrf._core",
    sources=["segcrf/_core.pyx", *kernel_files("*.c")],
    depends=kernel_files("*.h"),
    include_dirs=[KERNEL.as_posix()],
    extra_compile_args=["/O2", "/std:c11"]
    if sys.platform == "win32"
    else ["-O3", "-g0", "-fno-wrapv"],
)

midi_scan = Extension(
    "segcrf._formats.midi._scan",
    sources=["segcrf/_formats/midi/_scan.pyx"],
    extra_compile_args=[] if sys.platform == "win32" else ["-O2", "-g0"],
)

setup(ext_modules=cythonize([core, midi_scan], build_dir="build"))
