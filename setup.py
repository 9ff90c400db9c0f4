"""Builds the Python client, with a description of the API that any release of protobuf can load."""

import pathlib
import re
import shutil
import subprocess
import sys

from setuptools import setup
from setuptools.command.build_py import build_py

PROTOC = shutil.which("protoc")


class BuildWithApi(build_py):
    def run(self) -> None:
        super().run()
        compiler = [PROTOC] if PROTOC else [sys.executable, "-m", "grpc_tools.protoc"]
        protos = sorted(map(str, pathlib.Path("proto").rglob("*.proto")))
        out = f"--descriptor_set_out={self.build_lib}/plimsoll/api.binpb"
        subprocess.run([*compiler, "-Iproto", "--include_imports", out, *protos], check=True)


setup(
    version=re.findall(r"Plimsoll VERSION (\S+)", pathlib.Path("CMakeLists.txt").read_text())[0],
    cmdclass={"build_py": BuildWithApi},
    setup_requires=[] if PROTOC else ["grpcio-tools"],
)
