"""Install the committed project into clean environments and run the main job outside the checkout.

It downloads every dependency four times, so it is no part of `make test`. It also builds the
release of format 1, for old_release_check.py.
"""

import os
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import old_release_check
import tomllib

ROOT = Path(__file__).resolve().parents[1]
OLD_RELEASE = "0bc9852"
LOAD_AND_DECODE = """
from datasets import load_dataset
import isalhg_ml as ih

row = load_dataset("data")["train"][0]
h = ih.Tokenizer.from_pretrained("data").to_hypergraph(row["input_ids"])
assert h.num_nodes == 12 and ih.is_isomorphic(h, ih.decode(row["text"]))
"""


def run(*command, cwd):
    environment = os.environ | {"HF_HUB_OFFLINE": "1", "HF_HOME": str(cwd / "cache")}
    subprocess.run(list(map(str, command)), cwd=cwd, env=environment, check=True)


def main_job(folder, *requirements):
    folder.mkdir()
    run(sys.executable, "-m", "venv", "env", cwd=folder)
    tools = folder / "env" / "bin"
    run(tools / "pip", "install", "--quiet", *requirements, cwd=folder)
    assert list(folder.glob("env/lib/*/site-packages/isalhg_ml/py.typed"))
    build = "build er:n=12,c=1.5,count=500 --out data --augment 2 --merges 32"
    run(tools / "isalhg-ml", *build.split(), cwd=folder)
    run(tools / "isalhg-ml", "verify", "data", cwd=folder)
    run(tools / "python", "-c", LOAD_AND_DECODE, cwd=folder)
    # From the checkout, whose isalhg_ml/ has no compiled modules, the installed ones must be found.
    run(tools / "python", "-c", "import isalhg_ml; isalhg_ml.encode([[0, 1]])", cwd=ROOT)


def training_job(folder, *requirements):
    main_job(folder, *requirements)
    for model in "llama", "pointer":
        for command in (
            f"train data --out {model} --model {model} --steps 5",
            f"sample {model} --count 5 --connected",
            f"sample {model} --count 5 --like-training",
        ):
            run(folder / "env" / "bin" / "isalhg-ml", *command.split(), cwd=folder)


def old_release_job(folder, new):
    """`new` is the environment of the training job."""
    folder.mkdir()
    run("git", "clone", "--quiet", ROOT, "clone", cwd=folder)
    run("git", "-C", "clone", "checkout", "--quiet", OLD_RELEASE, cwd=folder)
    run(sys.executable, "-m", "venv", "--without-pip", "env", cwd=folder)
    (own,) = folder.glob("env/lib/*/site-packages")
    (shared,) = new.glob("lib/*/site-packages")
    install = "install", "--quiet", "--no-deps", "--target", own, "./clone"
    run(new / "bin" / "python", "-m", "pip", *install, cwd=folder)
    # Not the whole folder, from which the old package would take the modules that it lacks.
    for package in shared.iterdir():
        if "isalhg" not in package.name and not (own / package.name).exists():
            (own / package.name).symlink_to(package)
    old_release_check.check(new / "bin" / "python", folder / "env" / "bin" / "python")


def lowest(requirements):
    return [line.replace(">=", "==") for line in requirements]


if __name__ == "__main__":
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    # Old releases of torch bring gigabytes of CUDA libraries, so it stays at the tested one.
    train = [line for line in project["optional-dependencies"]["train"] if "torch" not in line]
    torch = f"torch=={version('torch').partition('+')[0]}"
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        run("git", "clone", "--quiet", ROOT, "clone", cwd=scratch)
        run(sys.executable, "-m", "build", "--outdir", "dist", "clone", cwd=scratch)
        (wheel,) = scratch.glob("dist/*.whl")
        main_job(scratch / "wheel", wheel)
        main_job(scratch / "git", f"git+{ROOT.as_uri()}")
        main_job(scratch / "lowest", wheel, *lowest(project["dependencies"]))
        training_job(scratch / "train", wheel, torch, *lowest(train))
        old_release_job(scratch / "old", scratch / "train" / "env")
    print("The wheel, the git install, the lowest dependencies and the old release all pass.")
