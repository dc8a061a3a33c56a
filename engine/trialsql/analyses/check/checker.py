"""Takes one check from its settings to its result tables. The guide uses it too."""

from collections.abc import Iterable
from pathlib import Path

import pyarrow as pa

from trialsql.analyses.base import Run, Tables
from trialsql.analyses.check import review
from trialsql.analyses.check.binding import Checks, RuleOutcome, bind, overlaps
from trialsql.analyses.check.catalogue import Catalogue, catalogue_files, shipped_rules, sponsor_rules
from trialsql.analyses.check.cdisc.definition import CdiscRule
from trialsql.analyses.check.cdisc.reading import RuleFile, cdisc_rules, rule_files
from trialsql.analyses.check.cdisc.scope import Edition, choose_edition
from trialsql.analyses.check.domains import Domain, DomainPart, group_into_domains
from trialsql.analyses.check.findings import add_findings, store_findings
from trialsql.analyses.check.model import CheckSettings
from trialsql.analyses.check.profile import METADATA_TABLES, Profile
from trialsql.analyses.check.rule import Target
from trialsql.analyses.check.sources import GUIDES, Sources
from trialsql.analyses.check.standalone import metadata_steps
from trialsql.analyses.check.study import CheckedStudy, family_by_names, open_part, open_parts
from trialsql.compiler.plan import Plan
from trialsql.compiler.steps import Steps
from trialsql.data.libraries import Library, portable_path
from trialsql.errors import SpecError
from trialsql.formats.define import tables as define_tables
from trialsql.formats.define.reader import Define
from trialsql.formats.metadata import columns, table
from trialsql.formats.standards import terminology
from trialsql.formats.standards.names import GENERAL_CLASSES
from trialsql.phrases import first_few
from trialsql.standards.completion import SCHEMAS as STANDARD_TABLES

_OUTCOMES = columns("rule refs severity title remedy status reason position:int")


class Checker:
    """`subject` is a library of datasets, or a define.xml or a sponsor's standard that is checked alone."""

    def __init__(self, run: Run, subject: Library | Define, settings: CheckSettings) -> None:
        self.run = run
        self.subject = subject
        self.settings = settings
        self.sources = Sources(run, settings)
        self.outcomes: dict[str, RuleOutcome] = {}
        # The findings with their explanations and whether each is new, and those that were fixed.
        self.details = self.fixed = pa.table({})
        self._silenced: set[tuple[str, str]] = set()

    def validate(self) -> None:
        """Record every fault on the run, and put the metadata in the engine."""
        self.study = self._open_study()
        general = {d.name: d.class_name for d in self.study.domains if d.class_name in GENERAL_CLASSES}
        self.sources.put(self.study.family, {name: str(known) for name, known in (self._classes() | general).items()})
        self._choose_rules()
        self._profile = Profile(self.study, self.sources, self.run.engine, self.run.log)
        if not self.run.problems:
            self._profile.describe()

    def check(self) -> Tables:
        engine, settings = self.run.engine, self.settings
        self._profile.measure()
        self.run.log.progress("Checking values and metadata")
        for rule, reason in store_findings(engine, self._bind(has_values=True), self._profile.readable, self.run.log):
            self.outcomes[rule].record("error", reason)
        self.run.log.progress("Counting the findings")
        self._put_outcomes(self.outcomes.values())
        state = {"has_previous": bool(settings.previous), "has_explanations": bool(settings.explanations)}
        steps = Steps(engine, "checks").given(limit=settings.limit, **state)
        for name in ("graded_findings", "wording", "reviewed_findings"):
            steps.store(name, name)
        if settings.previous:
            steps.store("fixed_findings", "fixed_findings")
        self.details = steps.query("findings")
        tables = {"findings": self.details.select(review.FINDINGS.names)}
        tables |= {name: steps.query(name) for name in ("rules", "issues")}
        if settings.previous:
            self.fixed = steps.query("fixed")
            tables["new"] = tables["findings"].filter(self.details["is_new"])
            tables["fixed"] = self.fixed.select(review.FINDINGS.names)
        self._log_shortfalls(tables)
        return tables

    def plan(self) -> Plan:
        """The findings as one query. It has no other way to say that a rule is broken, so that is an error."""
        chosen = [outcome for outcome in self.outcomes.values() if outcome.status != "not_run"]
        checks = self._bind(has_values=False)
        for outcome in self.outcomes.values():
            if outcome.status == "error":
                raise SpecError(f"Rule {outcome.rule.id}: {outcome.reason}", file=outcome.rule.file)
        self._put_outcomes(chosen)
        left_out = [outcome.rule.id for outcome in self.outcomes.values() if outcome.status == "not_run"]
        chain = add_findings(self._profile.steps(), checks, self._profile.readable)
        steps = chain.add("graded_findings").add("wording").add("findings", limit=None, left_out=left_out).plan().steps
        names = [*STANDARD_TABLES, *terminology.SCHEMAS, *define_tables.SCHEMAS, *METADATA_TABLES]
        names += ["dictionary_terms", "rule_outcomes", "rule_silences"]
        shipped = {rule.id for rule in shipped_rules(self._targets()).rules}
        is_whole = any(not (each.rule.id in shipped or isinstance(each.rule, CdiscRule)) for each in chosen)
        metadata = metadata_steps(
            self.run.engine, names, steps, has_datasets=bool(self.study.domains), is_whole=is_whole
        )
        domains = [*self.study.domains, *filter(None, [self.study.linked_dm])]
        return Plan([source for domain in domains for _, source in domain.readable], [*metadata, *steps])

    def _open_study(self) -> CheckedStudy:
        run, settings, sources = self.run, self.settings, self.sources
        parts: list[DomainPart] = []
        if isinstance(self.subject, Define):
            sources.define = self.subject
        else:
            path = Path(self.subject.location.path)
            sources.read_define(path if path.is_dir() else None)
            if not path.is_file():
                del sources.lacking["study"]
            others = [*settings.standard, *settings.terminology, settings.explanations, settings.previous]
            parts = open_parts(self.subject, [run.raw.folder / portable_path(p) for p in others if p], run.log)
            if not parts:
                raise SpecError("It holds no datasets", "Name the folder of the study's data files.", file=path)
        declared = self._classes()
        family = settings.family or sources.declared_family() or family_by_names([p.name for p in parts] or [*declared])
        study = CheckedStudy(family, group_into_domains(parts, family, declared))
        keys = sources.define.tables["define_keys"].sort_by("key_sequence").to_pylist() if sources.define else []
        for domain in study.domains:
            own = (key["variable"] for key in keys if key["dataset"] in study.dataset_names(domain.name))
            domain.keys = list(dict.fromkeys(filter(None, own)))
        if settings.sdtm:
            with run.checking("sdtm"):
                tabulations = run.libraries.library(settings.sdtm, run.raw.folder)
                study.linked_dm = Domain("DM", "sdtm", [open_part(tabulations, "dm")], "Special Purpose")
        return study

    def _classes(self) -> dict[str, str]:
        """The known classes that define.xml gives to its datasets."""
        rows = self.sources.define.tables["define_datasets"].to_pylist() if self.sources.define else []
        return {row["dataset"]: row["known_class"] for row in rows if row["dataset"] and row["known_class"]}

    def _targets(self) -> set[Target]:
        if isinstance(self.subject, Library):
            return {self.study.family, "define"}
        return {"define", "metadata"} if self.subject.version else {"metadata"}

    def _choose_rules(self) -> None:
        run, settings, targets = self.run, self.settings, self._targets()
        catalogue = Catalogue()
        catalogue.add(shipped_rules(targets))
        self._add_brought_rules(catalogue)
        self.outcomes = {rule.id: RuleOutcome(rule) for rule in catalogue.rules if targets.intersection(rule.targets)}
        with run.checking("only"):
            chosen = {rule.id for name in settings.only for rule in catalogue.called(name)}
            for outcome in self.outcomes.values():
                if settings.only and outcome.rule.id not in chosen:
                    outcome.record("not_run", "It is not among the rules that were chosen.")
        for silence in [*catalogue.silence, *settings.silence]:
            with run.checking("silence"):
                for rule in (rule for rule in catalogue.called(silence.rule) if rule.id in self.outcomes):
                    datasets = {name for given in silence.datasets for name in self.study.dataset_names(given)}
                    self._silenced |= {(rule.id, name) for name in datasets}
                    self.outcomes[rule.id].silence(sorted(datasets), silence.reason)
        if settings.explanations:
            with run.checking("explanations"):
                explanations = review.read_explanations(run.input_file(settings.explanations), catalogue, run.log)
                run.engine.put("explanations", explanations)
        if settings.previous:
            with run.checking("previous"):
                run.engine.put("previous_findings", review.read_previous(run.input_file(settings.previous)))

    def _add_brought_rules(self, catalogue: Catalogue) -> None:
        """A path of `rules` may have a sponsor's catalogues, CDISC's rule files, or both."""
        run = self.run
        brought: list[RuleFile] = []
        for position, reference in enumerate(self.settings.rules):
            with run.checking("rules", position):
                path = run.input_file(reference)
                brought += (found := rule_files(path))
                names = {file.name for file in found}
                run.inputs += sorted(name for name in names if name.is_file())
                for file in catalogue_files(path) if path.is_dir() or not found else ():
                    if file not in names:
                        own = sponsor_rules(file)
                        run.inputs += [file, *(rule.sql_file for rule in own.rules if rule.sql_file)]
                        catalogue.add(own)
        with run.checking("rules"):
            catalogue.add(Catalogue(list(cdisc_rules(brought))))

    def _bind(self, *, has_values: bool) -> Checks:
        wanted = [outcome for outcome in self.outcomes.values() if outcome.status != "not_run"]
        own = [outcome for outcome in wanted if not isinstance(outcome.rule, CdiscRule)]
        checks = bind(own, self.study, self.sources.lacking)
        if brought := [outcome for outcome in wanted if isinstance(outcome.rule, CdiscRule)]:
            # Their compiler is slow to import, and most checks have none.
            from trialsql.analyses.check.cdisc.binding import bind_cdisc
            from trialsql.analyses.check.cdisc.metadata import Metadata

            metadata = Metadata(self.study, self.sources, self.run.engine, has_values=has_values)
            bind_cdisc(brought, metadata, self._edition(), checks)
            checks.overlaps = overlaps(own, brought)
        return checks

    def _edition(self) -> Edition:
        """The guide and version whose rules apply, of those that were brought in CDISC's format."""
        settings, sources, family = self.settings, self.sources, self.study.family
        rules = [outcome.rule for outcome in self.outcomes.values() if isinstance(outcome.rule, CdiscRule)]
        guides = [guide for rule in rules if rule.definition for guide in rule.definition.guides]
        versions = [settings.version, *(each.version for each in sources.standards if each.name == GUIDES[family])]
        if sources.define and sources.define.standard == GUIDES[family]:
            versions.insert(1, sources.define.standard_version)
        edition = choose_edition(guides, family, GUIDES[family], settings.rules_for, next(filter(None, versions), ""))
        if edition.is_among(guides):
            self.run.log.note(f"Of CDISC's rules, those for {edition} are run.")
        elif guides:
            known = first_few(sorted({f"{guide.name} {guide.version}" for guide in guides}), 20)
            self.run.log.warning(f"None of CDISC's rules is for {edition}. --rules-for chooses among {known}.")
        return edition

    def _put_outcomes(self, outcomes: Iterable[RuleOutcome]) -> None:
        rows = (
            {"rule": rule.id, "refs": " ".join(rule.refs) or None, "severity": rule.severity, "position": position}
            | {"title": rule.title.rstrip(". "), "remedy": rule.remedy or None}
            | {"status": outcome.status, "reason": outcome.reason}
            for position, outcome in enumerate(outcomes)
            for rule in [outcome.rule]
        )
        self.run.engine.put("rule_outcomes", table(_OUTCOMES, rows))
        silenced = ({"rule": rule, "dataset": dataset} for rule, dataset in sorted(self._silenced))
        self.run.engine.put("rule_silences", table(columns("rule dataset"), silenced))

    def _log_shortfalls(self, tables: Tables) -> None:
        for outcome in self.outcomes.values():
            if outcome.status == "error":
                self.run.log.error(f"Rule {outcome.rule.id} could not run. {outcome.reason}")
        if (total := sum(tables["rules"]["findings"].to_pylist())) > len(tables["findings"]):
            kept = f"Of {total:,} findings, {len(tables['findings']):,} are listed"
            self.run.log.warning(f"{kept}: at most {self.settings.limit:,} per rule and dataset. --limit raises that.")
