import pytest

from tests.support.app import Visitor, chromium, serving


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as server:
        yield server
        assert "Traceback" not in server.log.read_text()


@pytest.fixture
def visit(browser, server):
    yield lambda page="microgrid", **options: Visitor(browser, **options).open(f"{server.url}/{page}")
    for context in browser.contexts:
        context.close()
