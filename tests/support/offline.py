"""For pages that the `device` fixture opens."""

from playwright.sync_api import expect

from tests.support.browser import button


def cut(network, page):
    expect(page.locator("html")).to_have_attribute("data-offline", "ready")
    page.evaluate("navigator.serviceWorker.ready")
    network.cut()


def reconnect(network, page):
    network.restore()
    page.evaluate("dispatchEvent(new Event('online'))")


def queue(page):
    button(page, "Submit").tap()
    page.get_by_role("link", name="Back to Today").tap()
    expect(page.locator("#outbox")).to_be_visible()


def waiting(page):
    return page.locator("#outbox [data-count]")
