"""The command in a control group with little memory. The group is made up: a preloaded library has
the command read its /proc/self/cgroup and mountinfo from a temporary folder."""

import os
import subprocess

import pytest

from plimsoll import Client

REDIRECT = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <string.h>
void* fopen64(const char* path, const char* mode) {
  void* (*open_file)(const char*, const char*) = dlsym(RTLD_NEXT, "fopen64");
  if (strcmp(path, "/proc/self/cgroup") == 0) path = FOLDER "/cgroup";
  if (strcmp(path, "/proc/self/mountinfo") == 0) path = FOLDER "/mountinfo";
  return open_file(path, mode);
}
"""


@pytest.fixture
def limited_to(tmp_path):
    (tmp_path / "redirect.c").write_text(REDIRECT)
    compile = ["cc", "-shared", "-fPIC", f'-DFOLDER="{tmp_path}"', "-o", "redirect.so"]
    subprocess.run([*compile, "redirect.c"], cwd=tmp_path, check=True)
    (tmp_path / "cgroup").write_text("0::/\n")
    (tmp_path / "mountinfo").write_text(f"30 22 0:26 / {tmp_path} rw - cgroup2 cgroup2 rw\n")

    def environment(mebibytes):
        (tmp_path / "memory.max").write_text(f"{mebibytes << 20}\n")
        return os.environ | {"LD_PRELOAD": str(tmp_path / "redirect.so")}

    return environment


@pytest.fixture
def forty_codes(tmp_path):
    """On the sample's scenarios they take about 9 MiB."""
    path = tmp_path / "collateral.csv"
    path.write_text("account,asset,amount\n" + "".join(f"C{i},USD,1000\n" for i in range(40)))
    return ["--collateral", path]


def test_a_book_may_take_a_third_of_its_groups_limit(plimsoll, limited_to, forty_codes):
    command = ["limit", "--market", plimsoll.sample / "market.toml", *forty_codes]
    assert plimsoll.run(*command, env=limited_to(60)).returncode == 0
    assert "and the book may take 4" in plimsoll.error(*command, env=limited_to(12))


def test_a_stored_book_opens_and_clears_in_a_smaller_group(
    plimsoll, limited_to, forty_codes, tmp_path
):
    data = ["--data", tmp_path / "data"]
    with plimsoll.serve(plimsoll.sample / "market.toml", *data) as (address, _):
        plimsoll.json("submit", "--server", address, *forty_codes)
    with plimsoll.serve(None, *data, env=limited_to(12)) as (address, _), Client(address) as client:
        with pytest.raises(Exception, match="the book may take 4"):
            client.open_account("ONE-MORE")
        plimsoll.json("update", "--server", address, "--set", "fx.USD=66", "--force")
        plimsoll.json("clear", "--server", address, "--as-of", "2025-07-01")
        assert len(plimsoll.json("limit", "--server", address)["accounts"]) == 40
