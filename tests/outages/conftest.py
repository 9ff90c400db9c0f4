"""The tests here spend their time waiting, so they all run at once, each on its own thread."""

import concurrent.futures
import contextlib

import pytest


@pytest.fixture(scope="session")
def outcomes(request, tmp_path_factory):
    from stage import Stage

    def run(test, arguments, folder):
        with contextlib.closing(Stage(folder)) as stage:
            test(stage, **arguments)

    tests = [item for item in request.session.items if "stage" in item.fixturenames]
    with concurrent.futures.ThreadPoolExecutor(len(tests)) as threads:
        yield {
            item.nodeid: threads.submit(
                run,
                item.function,
                item.callspec.params if hasattr(item, "callspec") else {},
                tmp_path_factory.mktemp("stage"),
            )
            for item in tests
        }


@pytest.fixture
def stage(outcomes, request):
    """A test that names this is given a Stage on its thread. It can use no other fixture."""
    return outcomes[request.node.nodeid]


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    if "stage" not in pyfuncitem.funcargs:
        return None
    pyfuncitem.funcargs["stage"].result()
    return True
