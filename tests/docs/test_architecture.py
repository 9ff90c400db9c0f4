"""The developers' pages describe the code as it is."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
ARCHITECTURE = (ROOT / "docs/architecture.md").read_text()


def links_of_the_build():
    """What each library of the product links, of the project's own."""
    links = {"proto": set()}
    for folder in ("engine", "server", "clients"):
        for file in (ROOT / folder).rglob("CMakeLists.txt"):
            declared = r"(?:plimsoll_library\(|target_link_libraries\(plimsoll_(?=engine ))"
            for name, rest in re.findall(declared + r"(\w+)([^)]*)\)", file.read_text()):
                links[name] = set(re.findall(r"\bplimsoll_(\w+)", rest))
    return links


def links_of_the_diagram():
    (diagram,) = re.findall(r"```mermaid\n(.*?)```", ARCHITECTURE, re.S)
    links = {}
    for line in diagram.splitlines()[1:]:
        if line.split()[0] in ("subgraph", "end"):
            continue
        steps = [set(re.findall(r"\w+", step)) for step in line.split("-->")]
        for sources, targets in zip(steps, steps[1:] + [set()]):
            for source in sources:
                links.setdefault(source, set()).update(targets)
    return links


def reach(links):
    def below(name):
        return set().union(links[name], *map(below, links[name]))

    return {name: below(name) for name in links}


def test_the_diagram_has_the_targets_and_links_of_the_build():
    build, diagram = links_of_the_build(), links_of_the_diagram()
    assert reach(diagram) == reach(build)
    assert all(diagram[name] <= build[name] for name in build)


def test_each_folder_in_the_table_has_its_header():
    rows = re.findall(r"^\| `([\w/]+)` \| .* \| `(\w+\.h)` \|$", ARCHITECTURE, re.M)
    assert len(rows) > 30
    assert [row for row in rows if not ROOT.joinpath(*row).is_file()] == []


@pytest.mark.parametrize("page", ["docs/architecture.md", "CONTRIBUTING.md"])
def test_each_path_that_is_named_exists(page):
    named = r"`((?:engine|server|clients|proto|tests|scripts|docs)/[\w/.]+)`"
    paths = re.findall(named, (ROOT / page).read_text())
    assert len(paths) > 20
    assert [path for path in paths if not (ROOT / path).exists()] == []
