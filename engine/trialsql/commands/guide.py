"""trialsql guide"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from trialsql.analyses.guide.starter import is_untouched
from trialsql.commands import options
from trialsql.commands.batch import exit_status, run_specs, show_progress
from trialsql.data.libraries import SCHEMA_PREFIX
from trialsql.errors import SpecError
from trialsql.files import read_text, relative_path, write_files
from trialsql.report.render import parse_formats
from trialsql.result import guide_starter
from trialsql.runner import Session, one_spec
from trialsql.spec.raw import RawSpec, fold_key

_ID = "csdrg"
_MAX_SPEC_BYTES = 10_000_000


def _path_option(name: str, about: str, metavar: str = "FILE", *, multiple: bool = False) -> Callable[[Any], Any]:
    return click.option(f"--{name}", type=click.Path(path_type=Path), metavar=metavar, multiple=multiple, help=about)


@click.command(cls=options.ListCommand)
@click.argument("folder", metavar="DIR")
@_path_option("define", "The define.xml. By default the one in DIR.")
@_path_option("acrf", "The annotated CRF. By default the one that define.xml links to.")
@_path_option("raw", "The folder of raw EDC datasets.", "DIR")
@_path_option("mapping", "The sheet that maps raw variables to SDTM.")
@_path_option("standard", "A CDISC metadata export or a sponsor's standard. Repeat for more.", multiple=True)
@_path_option("terminology", "Controlled terminology. Repeat for more.", multiple=True)
@_path_option("spec", f"The spec with your prose. By default {_ID}.yaml in the output folder.")
@options.out
@options.formats
@options.strict
@options.engine
@options.memory
def command(
    folder: str,
    spec: Path | None,
    out: Path,
    formats: str | None,
    strict: bool,
    engine: str | None,
    memory: str | None,
    **files: Path | tuple[Path, ...] | None,
) -> None:
    """Write the Study Data Reviewer's Guide for the SDTM datasets in DIR.

    The first run writes a draft and a starter spec. Put your prose in the spec and run the command again.
    """
    parse_formats(formats or ())
    if not folder.startswith(SCHEMA_PREFIX) and not Path(folder).is_dir():
        raise SpecError("There is no such folder", "Name the folder of a study's SDTM datasets.", file=folder)
    starter = out / f"{_ID}.yaml"
    if spec is None and starter.is_file() and not is_untouched(read_text(starter, most_bytes=_MAX_SPEC_BYTES)):
        spec = starter
    raw = _authored(spec) if spec else RawSpec({"kind": "guide", "id": _ID})
    in_engine = {"sdtm": folder} if folder.startswith(SCHEMA_PREFIX) else {}
    _override(raw, _inputs(folder, files, raw.folder))
    with Session(in_engine, engine, memory=memory, on_progress=show_progress) as session:
        outcomes = run_specs(session, [raw], out, formats)
    if spec is None and (result := outcomes[0].result):
        text = guide_starter(result, _inputs(folder, files, out))
        write_files(out, {starter.name: text.encode()})
        click.echo(f"Write your prose in {starter}, and run this command again.")
    raise SystemExit(exit_status(outcomes, strict=strict))


def _authored(path: Path) -> RawSpec:
    raw = one_spec(path)
    if fold_key(raw.get("kind")) != "guide":
        raise SpecError("It is not a guide spec", "Name one with `kind: guide`.", file=path)
    click.echo(f"The prose is from {path}.")
    return raw


def _inputs(folder: str, files: dict[str, Path | tuple[Path, ...] | None], base: Path) -> dict[str, Any]:
    """The spec keys for the paths on the command line, as seen from `base`."""
    inputs: dict[str, Any] = {"library": "sdtm" if folder.startswith(SCHEMA_PREFIX) else _relative(Path(folder), base)}
    for key, given in sorted(files.items()):
        if given:
            inputs[key] = _relative(given, base) if isinstance(given, Path) else [_relative(p, base) for p in given]
    edc = {key: inputs.pop(option) for key, option in (("library", "raw"), ("mapping", "mapping")) if option in inputs}
    return inputs | ({"raw": edc} if edc else {})


def _relative(path: Path, base: Path) -> str:
    relative = relative_path(path, base)
    if relative.startswith("../../../"):
        return path.resolve().as_posix()
    # A bare word could be taken for the name of a library in study.yaml.
    return relative if "/" in relative or "." in relative else f"./{relative}"


def _override(raw: RawSpec, inputs: dict[str, Any]) -> None:
    if "raw" in inputs and (written := raw.get("raw")):
        settings = written if isinstance(written, dict) else {"library": written}
        inputs["raw"] = {fold_key(key): value for key, value in settings.items()} | inputs["raw"]
    raw.values = {key: value for key, value in raw.values.items() if fold_key(key) not in inputs} | inputs
