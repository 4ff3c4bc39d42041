"""The wheel, installed outside the checkout where nothing can be written."""

import shutil
import subprocess
import sys
import sysconfig
import venv
from importlib.metadata import distribution, distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]


def build(target, source, out):
    command = [sys.executable, "-m", "hatchling", "build", "--target", target, "--directory", out]
    subprocess.run(command, cwd=source, check=True)
    (built,) = out.iterdir()
    return built


def needed_by(package, extras=("",), seen=None):
    """Every package that pip would install with this one."""
    seen = {} if seen is None else seen
    for one in map(Requirement, package.requires or ()):
        is_wanted = not one.marker or any(one.marker.evaluate({"extra": x}) for x in extras)
        if is_wanted and (key := (one.name, *sorted(one.extras))) not in seen:
            seen[key] = distribution(one.name)
            assert one.specifier.contains(seen[key].version, prereleases=True), one
            needed_by(seen[key], ("", *one.extras), seen)
    return seen.values()


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    """Built from the source archive, which must therefore be whole too."""
    folder = tmp_path_factory.mktemp("build")
    shutil.unpack_archive(build("sdist", ROOT, folder / "sdist"), folder / "source")
    (source,) = (folder / "source").iterdir()
    return build("wheel", source, folder / "wheel")


@pytest.fixture(scope="session")
def installed(wheel, tmp_path_factory):
    """The folder of the package. Its environment has the declared dependencies and nothing else.

    They are links to those of this environment, since installing them takes a minute.
    """
    home = tmp_path_factory.mktemp("environment")
    venv.create(home, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": home}))
    pip = [sys.executable, "-m", "pip", "--python", home / "bin" / "python"]
    subprocess.run([*pip, "install", "--quiet", "--no-index", "--no-deps", wheel], check=True)
    (ours,) = distributions(path=[str(packages)])
    for package in needed_by(ours):
        for name in {file.parts[0] for file in package.files} - {"..", "__pycache__"}:
            if not (packages / name).exists():
                (packages / name).symlink_to(package.locate_file(name))
    # Permissions do not stop root, but a file in the place of the cache's folder does.
    shutil.rmtree(cache := packages / "limnopulse" / "__pycache__")
    cache.touch()
    subprocess.run(["chmod", "-R", "a-w", home], check=True)
    yield packages / "limnopulse"
    subprocess.run(["chmod", "-R", "u+w", home], check=True)
