import pytest
from support.viewing import viewing


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import expect
    from support.browser import chromium

    expect.set_options(timeout=30_000)
    with chromium() as running:
        yield running


@pytest.fixture(autouse=True)
def commands_in_processes(ws):
    """Playwright keeps an event loop running in this one."""
    ws.cli = ws.process


@pytest.fixture
def page(ws, browser):
    """The viewer's list of runs. No view may raise an error, or ask for anything but the viewer."""
    faults = []

    def logged(message):
        if "status of 400" not in message.text:  # A refusal, which the page shows.
            faults.append(message.text)

    with viewing() as view, browser.new_context() as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", logged)
        page.on("request", lambda r: r.url.startswith(view.address) or faults.append(r.url))
        page.home = view.address
        page.goto(view.address)
        yield page
    assert not faults
