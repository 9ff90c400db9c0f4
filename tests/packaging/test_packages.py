"""What `./run package` and `cmake --install` give, used away from the checkout."""

import os
import subprocess
import sys

import pytest


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def address(plimsoll):
    with plimsoll.serve(plimsoll.sample / "market.toml") as (address, _):
        yield address


def test_the_deb_runs_the_main_job_and_completes_its_flags(plimsoll, tmp_path):
    (deb,) = (plimsoll.root / "build/packages").glob("*.deb")
    assert "librocksdb" in run("dpkg-deb", "--field", deb, "Depends")
    run("dpkg-deb", "--extract", deb, tmp_path)
    assert "\nUser=plimsoll\n" in (tmp_path / "lib/systemd/system/plimsoll.service").read_text()
    installed = tmp_path / "usr/bin/plimsoll"
    run(installed, "init", "book", cwd=tmp_path)
    book = tmp_path / "book"
    assert "REFUSED" in run(
        installed, "limit", "--market", book / "market.toml", *plimsoll.book(book)
    )

    def completions(*words):
        script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
        script += '_plimsoll; echo "${COMPREPLY[@]}"'
        return run(
            "bash",
            "-c",
            script,
            tmp_path / "usr/share/bash-completion/completions/plimsoll",
            installed,
            *words,
        ).split()

    assert completions("w") == ["what-if", "watch", "widen"]
    assert completions("serve", "--market", "m", "--ht") == ["--http", "--http-host"]
    assert completions("token", "cr") == ["create"]
    assert completions("token", "create", "--role", "m") == ["monitor", "member"]
    assert completions("serve", "--market", "") == []  # and so files


def check_consumer(plimsoll, address, folder, *flags):
    run(
        "cmake",
        "-S",
        plimsoll.root / "tests/packaging/consumer",
        "-B",
        folder,
        "-G",
        "Ninja",
        *flags,
    )
    run("ninja", "-C", folder, "-j", os.cpu_count(), "consumer")
    needs = run(folder / "consumer", plimsoll.sample / "market.toml", address).split()
    assert len(needs) == 3 and len(set(needs)) == 1 and float(needs[0]) > 1e6


def test_find_package_gives_the_engine_and_the_client(plimsoll, address, tmp_path):
    run("cmake", "--install", plimsoll.root / "build", "--prefix", tmp_path / "first")
    (tmp_path / "first").rename(tmp_path / "moved")
    assert not any(
        str(plimsoll.root) in file.read_text() for file in (tmp_path / "moved").rglob("*.cmake")
    )
    check_consumer(plimsoll, address, tmp_path / "build", f"-DCMAKE_PREFIX_PATH={tmp_path}/moved")


@pytest.mark.skipif("PLIMSOLL_FETCH" not in os.environ, reason="takes minutes; set PLIMSOLL_FETCH")
def test_fetch_content_builds_the_last_commit(plimsoll, address, tmp_path):
    check_consumer(
        plimsoll,
        address,
        tmp_path,
        f"-DPLIMSOLL_URL=file://{plimsoll.root}",
        "-DCMAKE_UNITY_BUILD=ON",
    )


def test_it_configures_inside_another_project_with_no_server_or_tests(plimsoll, tmp_path):
    run(
        "cmake",
        "-S",
        plimsoll.root / "tests/packaging/consumer",
        "-B",
        tmp_path,
        "-G",
        "Ninja",
        "-DPLIMSOLL_URL=unused",
        f"-DFETCHCONTENT_SOURCE_DIR_PLIMSOLL={plimsoll.root}",
    )
    steps = run("ninja", "-C", tmp_path, "-t", "commands")
    assert "libplimsoll_client.a" in steps and not any(
        word in steps for word in ("rocksdb", "npm", "_test")
    )


def test_the_wheel_installs_with_its_types(plimsoll, address, tmp_path):
    (wheel,) = (plimsoll.root / "build/packages").glob("*.whl")
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--target",
        tmp_path,
        wheel,
    )
    assert (tmp_path / "plimsoll/py.typed").exists()
    script = f"import plimsoll; print(plimsoll.Client('{address}').get_status().version)"
    assert run(sys.executable, "-c", script, cwd=tmp_path).strip() == wheel.name.split("-")[1]
