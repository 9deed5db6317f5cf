"""Sets up .venv for make. An environment that make did not create is never changed.

Usage: environment.py state PINS                prints "theirs", "ready" or "unready"
       environment.py install PINS OPTIONS      both are text, for pip
       environment.py add PYTHON EXTRA PINS OPTIONS

It runs before anything is installed, and so uses the standard library alone.
"""

import ast
import itertools
import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

VENV = Path(".venv")
PYTHON = VENV / "bin/python"
MARK = VENV / "made-by-make"  # written first, so that it outlasts an install that is cut short
RECORD = VENV / "installed"  # written last
USUAL_PINS = "-c constraints.txt"
_ELSEWHERE = "target", "prefix", "root", "user", "python"  # settings of pip
_LIST_VERSIONS = """
import platform, importlib.metadata
print("python", platform.python_version())
for each in importlib.metadata.distributions():
    about = each.metadata
    print(about["Name"], about["Version"])
"""


def is_ours() -> bool:
    """make never creates a link. An empty folder is as good as none."""
    if VENV.is_symlink() or VENV.is_file():
        return False
    return MARK.is_file() or not any(VENV.glob("*"))


def state(pins: str) -> str:
    if is_ours():
        return "unready" if _why_anew(pins) else "ready"
    return "unready" if _why_not_theirs(pins) else "theirs"


def install(pins: str, options: str) -> None:
    if not is_ours():
        if reason := _why_not_theirs(pins):
            _refuse(reason, can_be_completed=pins == USUAL_PINS)
        return
    reason = _why_anew(pins)
    is_there = any(VENV.glob("*"))
    VENV.mkdir(exist_ok=True)
    MARK.write_text("make created this environment, and may empty it.\n", encoding="utf-8")
    if reason:
        if is_there:
            print(f"Making .venv anew, since {reason}. Packages that you added to it are removed.")
        _start_anew()
    _pip_install("dev", f"{pins} {options}")
    if lacking := _lacking(_versions(PYTHON), "dev"):
        sys.exit(
            f"pip reported no error, but .venv lacks {lacking}. Remove the setting that keeps pip "
            f"from installing there, and run make again. `{PYTHON} -m pip config debug` lists all."
        )
    RECORD.write_text(f"{_origin()} {Path.cwd()} [{pins}]\n", encoding="utf-8")


def add(python: str, extra: str, pins: str, options: str) -> None:
    """An extra of pyproject.toml, for the interpreter that make uses."""
    if is_ours() and Path(python).absolute() == PYTHON.absolute():
        _pip_install(extra, f"{pins} {options}")
    elif lacking := _lacking(_versions(python), extra):
        sys.exit(
            f"make did not create the environment of {python}, and installs nothing into it. "
            f"It lacks {lacking}. To add that yourself:\n  {_command_for(python, extra)}"
        )


def _origin() -> str:
    return f"{sys.base_prefix} {sys.hexversion}"


def _why_anew(pins: str) -> str:
    """Our own is kept only if it runs, and was completed here, from this Python and these pins."""
    if not RECORD.is_file():
        return "its install did not finish"
    record = RECORD.read_text(encoding="utf-8").strip()
    if not record.startswith(f"{_origin()} "):
        return "another Python made it"
    if not record.startswith(f"{_origin()} {Path.cwd()} ["):
        return "it was made in another folder"
    if not record.endswith(f"[{pins}]"):
        return "it was made with other PINS"
    return "" if "nbval" in _versions(PYTHON) else "it no longer runs"


def _why_not_theirs(pins: str) -> str:
    if pins != USUAL_PINS:
        return "PINS= asks for versions that make would have to install"
    if not (versions := _versions(PYTHON)):
        return f"it has no {PYTHON} that runs"
    lacking = _lacking(versions, "dev")
    return lacking and f"it lacks {lacking}"


def _refuse(reason: str, can_be_completed: bool) -> None:
    names = (Path(f".venv-mine{n or ''}") for n in itertools.count())
    aside = next(name for name in names if not os.path.lexists(name))
    lines = [
        f"make did not create .venv, and leaves it as it is. It cannot use it: {reason}.",
        "To let make have its own, move yours aside. It is whole again under its old name:",
        f"  mv .venv {aside}",
    ]
    if can_be_completed and _numbers(_versions(PYTHON).get("python", "")) >= (3, 11):
        lines += ["Or add to yours what is missing:", f"  {_command_for(PYTHON, 'dev')}"]
    sys.exit("\n".join(lines))


def _command_for(python: str | Path, extra: str) -> str:
    quoted = shlex.quote(str(python))
    command = f'{quoted} -m pip install {USUAL_PINS} -e ".[{extra}]"'
    return command if "pip" in _versions(python) else f"{quoted} -m ensurepip && {command}"


def _versions(python: str | Path) -> dict[str, str]:
    """Of an interpreter and its packages, or none if it does not run."""
    try:
        run = subprocess.run([python, "-I", "-c", _LIST_VERSIONS], capture_output=True, text=True)
    except OSError:
        return {}
    return dict(re.findall(r"(\S+) (\S+)", run.stdout.lower()))


def _lacking(versions: dict[str, str], extra: str) -> str:
    project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = [f"python{project['requires-python']}", "paperlib", *project["dependencies"]]
    wanted += project["optional-dependencies"][extra]
    lacking = []
    for requirement in wanted:
        name, _, least = requirement.partition(">=")
        if further := re.fullmatch(r"paperlib\[(.*)\]", name):
            for each in further[1].split(","):
                wanted += project["optional-dependencies"][each]
        elif name not in versions or _numbers(versions[name]) < _numbers(least):
            lacking.append(requirement)
    more = f" and {len(lacking) - 4} more" if len(lacking) > 4 else ""
    return ", ".join(lacking[:4]) + more


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", version)))


def _start_anew() -> None:
    RECORD.unlink(missing_ok=True)
    for entry in set(VENV.iterdir()) - {MARK}:
        if entry.is_dir() and not entry.is_symlink():
            shutil.rmtree(entry)
        else:
            entry.unlink()
    if subprocess.run([sys.executable, "-m", "venv", VENV]).returncode:
        sys.exit("Python could not create .venv. Mend the cause above, and run make again.")


def _pip_install(extra: str, options: str) -> None:
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", *shlex.split(options)]
    command += ["--editable", f".[{extra}]"]
    print(shlex.join(command))
    if subprocess.run(command, env=_variables_for_pip()).returncode:
        sys.exit(
            "pip failed, for the reason above. If it found no version for this machine, run make "
            "again with another Python, as in PYTHON=python3.13, or with PINS= for other versions, "
            "or with WHEELS= to build from source."
        )


def _variables_for_pip() -> dict[str, str]:
    """All the user's settings, such as a mirror, but those that would install outside .venv.

    An option cannot undo these, since it does not reach the second pip that a build starts.
    """
    command = [str(PYTHON), "-m", "pip", "--python=", "config", "list"]
    in_full = os.environ | {"PIP_QUIET": "0", "PIP_USER": "0"}  # either would shorten the list
    listing = subprocess.run(command, env=in_full, capture_output=True, text=True)
    if listing.returncode:
        sys.exit(f"{listing.stdout}{listing.stderr}pip cannot read its settings, for that reason.")
    variables = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    for section in ("global", "install", ":env:"):  # each overrides those before it
        for name, value in re.findall(rf"^{section}\.(\S+?)=(.*)", listing.stdout, re.MULTILINE):
            setting = ast.literal_eval(value)
            if setting and name not in _ELSEWHERE:  # pip, too, ignores an empty one
                variables[f"PIP_{name.upper().replace('-', '_')}"] = setting
    return variables | {"PIP_CONFIG_FILE": os.devnull}


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)  # in step with what pip prints
    action, *arguments = sys.argv[1:]
    try:
        if answer := {"state": state, "install": install, "add": add}[action](*arguments):
            print(answer)
    except KeyboardInterrupt:
        sys.exit("interrupted")
