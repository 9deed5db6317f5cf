"""Execute a notebook, and only if it succeeds replace it and its figures.

Usage: python -m tools.run_notebook NOTEBOOK FIGURES_FOLDER STAMP
The stamp lists the figure files, so that make can tell when one is missing. A notebook that is not
the project's own saves its figures as it would in Jupyter, and so replaces no published file.
"""

import os
import shutil
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

from tools import published

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
MAX_SOCKET_PATH = 95  # bytes; the systems allow a little over 100


def plain_kernel(scratch: Path) -> dict[str, str]:
    """The variables that keep the user's Python and IPython startup files out of a kernel."""
    return {"PYTHONSTARTUP": "", "IPYTHONDIR": str(scratch)}


@contextmanager
def kernel(folder: Path, **variables: str) -> Iterator[Callable[[nbformat.NotebookNode], None]]:
    """Gives a function that executes a notebook, in one kernel that is started in `folder`."""
    with TemporaryDirectory() as sockets:
        # With no kernel folders, "python3" is this interpreter, never one the user installed.
        kernels = KernelSpecManager(kernel_dirs=[])
        address = f"{sockets}/kernel"
        fits = os.name == "posix" and len(os.fsencode(address)) <= MAX_SOCKET_PATH
        channel = {"transport": "ipc", "ip": address} if fits else {}  # else Jupyter's own, TCP
        manager = AsyncKernelManager(kernel_spec_manager=kernels, **channel)
        options = {"record_timing": False, "store_widget_state": False, "coalesce_streams": True}
        client = NotebookClient(nbformat.v4.new_notebook(), manager, **options)
        environment = os.environ | plain_kernel(Path(sockets)) | variables

        def execute(notebook: nbformat.NotebookNode) -> None:
            client.nb = notebook
            client.execute()

        with client.setup_kernel(cwd=str(folder), env=environment, cleanup_kc=True):
            yield execute


def drop_what_varies(notebook: nbformat.NotebookNode) -> None:
    """Remove the Python version, links to live widgets and spent progress bars."""
    notebook.metadata["language_info"].pop("version", None)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            for output in cell.outputs:
                output.get("data", {}).pop(WIDGET_VIEW, None)
            cell.outputs = [output for output in cell.outputs if output.get("data") != {}]


def replace_if_changed(target: Path, file: Path) -> None:
    if not target.is_file() or target.read_bytes() != file.read_bytes():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(file, target)


def main(path: Path, figures: Path, stamp: Path) -> None:
    began, original = time.monotonic(), path.read_bytes()
    notebook = nbformat.reads(original.decode(), as_version=4)
    stamp.parent.mkdir(parents=True, exist_ok=True)
    # On the project's own disk, each file is then replaced in one step.
    with TemporaryDirectory(dir=stamp.parent) as folder:
        staging = Path(folder).resolve()
        is_ours = path.resolve() in published.notebooks()
        variables = {"PAPERLIB_STAGING": str(staging)} if is_ours else {}
        try:
            with kernel(path.parent, **variables) as execute:
                execute(notebook)
        # On Ctrl-C, nbclient stops the kernel twice and fails an assertion of its own.
        except (CellExecutionError, DeadKernelError, AssertionError) as error:
            sys.exit(f"{error}\n{path} did not finish; it and its figures are unchanged")
        if path.read_bytes() != original:
            sys.exit(f"{path} was edited while it ran; the edit is kept. Run make figures again")
        made = {file: figures / file.relative_to(staging) for file in sorted(staging.rglob("*.*"))}
        drop_what_varies(notebook)
        (staging / path.name).write_bytes(f"{nbformat.writes(notebook)}\n".encode())
        for file, target in [*made.items(), (staging / path.name, path)]:
            replace_if_changed(target, file)
    stamp.write_text("".join(f"{file}\n" for file in made.values()), encoding="utf-8")
    folders = " and ".join(sorted({f"{file.parent}/" for file in made.values()}))
    outcome = f"{len(made)} files in {folders or figures}" if is_ours else "run as in Jupyter"
    print(f"{path}: {outcome}, {time.monotonic() - began:.0f} s")


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        main(*map(Path, sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("interrupted")
