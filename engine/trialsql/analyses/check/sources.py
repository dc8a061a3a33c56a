"""What a study is held against: define.xml, standards, terminology and dictionaries."""

import shlex
from collections.abc import Iterator, Mapping
from pathlib import Path

from trialsql.analyses.base import Run
from trialsql.analyses.check.dictionaries import dictionary_terms
from trialsql.analyses.check.model import CheckSettings, Family
from trialsql.analyses.check.rule import Need
from trialsql.errors import SpecError, TrialSQLError
from trialsql.formats.define.reader import Define, find_define, read_define
from trialsql.formats.metadata import columns, table
from trialsql.formats.standards.terminology import Release
from trialsql.standards.catalog import Standard
from trialsql.standards.tables import put_define, put_standards, put_terminology

GUIDES: dict[Family, str] = {"sdtm": "SDTMIG", "send": "SENDIG", "adam": "ADaMIG"}

_WITHOUT: dict[Need, str] = {
    "standard": "No standard was given (--standard).",
    "terminology": "No terminology was given (--terminology).",
    "define": "There is no define.xml (--define).",
    "schema": "No Define-XML schema was given (--xsd).",
    "study": "One dataset was checked, not a whole study.",
    "meddra": "MedDRA was not given (--dictionary meddra=FOLDER).",
    "unii": "FDA's substance list was not given (--dictionary unii=FILE).",
    "snomed": "SNOMED CT was not given (--dictionary snomed=FILE).",
    "medrt": "MED-RT was not given (--dictionary medrt=FILE).",
}
_WHERE_TO_GET = {
    "standard": "CDISC Library (https://library.cdisc.org, with a free account) has {guide} to export, for --standard.",
    "terminology": "NCI publishes the terminology at https://evs.nci.nih.gov/ftp1/CDISC/, for --terminology.",
    "rules": "CDISC's own rules are at https://github.com/cdisc-org/cdisc-open-rules, for --rules.",
}


class Sources:
    """`lacking` gives the reason for each need of a rule that nothing meets."""

    def __init__(self, run: Run, settings: CheckSettings) -> None:
        self._run = run
        self._settings = settings
        self.define: Define | None = None
        self.define_problem: str | None = None
        self.standards: list[Standard] = []
        self.releases: list[Release] = []
        self.lacking = dict(_WITHOUT)

    def read_define(self, folder: Path | None) -> None:
        """A named define.xml must be readable. One that was merely found in the folder becomes a finding if not."""
        if self._settings.define:
            with self._run.checking("define"):
                self.define = read_define(self._run.input_file(self._settings.define))
        elif folder and (path := find_define(folder)):
            self._run.inputs.append(path)
            try:
                self.define = read_define(path)
            except TrialSQLError as error:
                self.define_problem = error.problems[0].cause
                self.lacking["define"] = f"{path.name} could not be read."

    def declared_family(self) -> Family | None:
        return next((family for family, name in GUIDES.items() if self.define and self.define.standard == name), None)

    def put(self, family: Family, custom_domains: Mapping[str, str]) -> None:
        run, settings = self._run, self._settings
        with run.checking("xsd"):
            put_define(run.engine, self.define, run.input_file(settings.xsd) if settings.xsd else None)
        with run.checking("terminology"):
            self._put_terminology(family)
        with run.checking("standard"):
            self._put_standards(family, custom_domains)
        with run.checking("dictionaries"):
            paths = {name: run.input_file(path) for name, path in settings.dictionaries.items()}
            # Dictionaries are licensed, so the run's SQL names them and does not copy them.
            run.engine.put("dictionary_terms", dictionary_terms(paths), recorded=not paths)
            run.replay_options += [f"--dictionary {shlex.quote(f'{name}={path}')}" for name, path in paths.items()]
        given = {"define": self.define, "standard": self.standards, "terminology": self.releases}
        met = {"schema" if settings.xsd else "", *settings.dictionaries, *(need for need in given if given[need])}
        self.lacking = {need: reason for need, reason in self.lacking.items() if need not in met}

    def describe(self) -> Iterator[tuple[str, str]]:
        yield "Standard", ", ".join(map(str, self.standards)) or "none"
        yield "Terminology", ", ".join(f"{each.package} {each.release}" for each in self.releases) or "none"
        if self.define and self.define.version:
            declared = " ".join(filter(None, [self.define.standard, self.define.standard_version]))
            yield "define.xml", f"{self.define.path.name}, version {self.define.version}, for {declared or 'no guide'}"
        elif not self.define:
            yield "define.xml", "unreadable" if self.define_problem else "none"
        if self._settings.dictionaries:
            yield "Dictionaries", ", ".join(self._settings.dictionaries)

    def where_to_get(self, family: Family) -> list[str]:
        """Where to find each of CDISC's files that the check went without."""
        # CDISC has published next to no rules for ADaM.
        given = {
            "standard": self.standards,
            "terminology": self.releases,
            "rules": self._settings.rules or family == "adam",
        }
        return [advice.format(guide=GUIDES[family]) for name, advice in _WHERE_TO_GET.items() if not given[name]]

    def _put_terminology(self, family: Family) -> None:
        run, wanted = self._run, self._settings.release
        releases = put_terminology(run.engine, map(run.input_file, self._settings.terminology))
        if wanted and all(each.release != wanted for each in releases):
            held = ", ".join(each.release for each in releases) or "none"
            raise SpecError(f"The terminology has no release {wanted}", f"Its releases are: {held}.")
        stated = self.define.tables["define_standards"].to_pylist() if self.define else []
        declared = {row["version"] for row in stated if row["type"] == "CT"}
        ranked = sorted(releases, key=lambda each: (each.release == wanted, each.release in declared, each.release))
        by_package = {each.package: each for each in ranked}
        self.releases = sorted(by_package.values(), key=lambda each: (each.package.lower() != family, each.package))
        if declared and self.releases and not any(each.release in declared for each in self.releases):
            run.log.warning(f"define.xml declares terminology {', '.join(sorted(declared))}, but another is used.")
        rows = ({"package": r.package, "release": r.release, "preference": n} for n, r in enumerate(self.releases))
        run.engine.put("chosen_releases", table(columns("package release preference:int"), rows))

    def _put_standards(self, family: Family, custom_domains: Mapping[str, str]) -> None:
        run, settings, guide = self._run, self._settings, GUIDES[family]
        declared = self.define.standard_version if self.define else None
        loaded = put_standards(
            run.engine,
            [run.input_file(path) for path in settings.standard],
            log=run.log,
            version=settings.version,
            prefer=declared or "newest",
            supplements=[run.input_file(path) for path in settings.supplement],
            terminology=self.releases,
            custom_domains=custom_domains,
        )
        fitting = [each for each in loaded if each.sponsor or each.name == guide]
        if not fitting and family != "adam":
            fitting = [each for each in loaded if each.name == "SDTM"]
        if loaded and not fitting:
            remedy = f"Add an export of {guide}, or say what the datasets are with --family."
            raise SpecError(f"This is {family.upper()}, but the standard is {', '.join(map(str, loaded))}", remedy)
        self.standards = sorted(fitting, key=lambda each: not each.sponsor)
        for each in self.standards:
            if declared and not settings.version and not each.sponsor and each.version != declared:
                run.log.warning(f"define.xml declares version {declared}, but the check uses {each}.")
        rows = (
            {"standard": each.name, "version": each.version, "sponsor": each.sponsor, "preference": position}
            for position, each in enumerate(self.standards)
        )
        run.engine.put("chosen_standards", table(columns("standard version sponsor:bool preference:int"), rows))
