"""Runs the checks and the guide's queries, and hands their rows to the sections."""

from pathlib import Path

import pyarrow as pa

from trialsql.analyses.base import Analysis, Run, Tables
from trialsql.analyses.check.checker import Checker
from trialsql.analyses.check.coverage import Coverage
from trialsql.analyses.check.problems import Problems
from trialsql.analyses.guide import baselines, crf, deviations, issues, long_methods, outline, raw
from trialsql.analyses.guide.content import Content
from trialsql.analyses.guide.draft import Draft
from trialsql.analyses.guide.facts import DEATH_TERMS, Facts, gather
from trialsql.analyses.guide.model import GuideSpec
from trialsql.analyses.guide.submission import Rows, Submission
from trialsql.errors import DataError, SpecError, did_you_mean
from trialsql.files import file_stem
from trialsql.formats import metadata
from trialsql.formats.acrf.annotations import AnnotatedCrf
from trialsql.phrases import count
from trialsql.report.document import Document
from trialsql.spec.page import Margin

_NO_DIFFERENCES = pa.schema([*metadata.columns("status match_values usubjid"), ("seq", pa.float64())]).empty_table()


class GuideAnalysis(Analysis[GuideSpec]):
    model = GuideSpec
    default_formats = ("docx", "pdf", "html")

    content: Content
    _draft: Draft

    def __init__(self, spec: GuideSpec, run: Run) -> None:
        super().__init__(spec, run)
        self._crf_file: Path | None = None
        self._crf: AnnotatedCrf | None = None
        self._raw = raw.RawData()
        self._log: deviations.DeviationLog | None = None

    def validate(self) -> None:
        run, spec = self.run, self.spec
        with run.checking("library"):
            library = run.libraries.library(spec.library, run.raw.folder)
            self._checker = Checker(run, library, spec)
            self._checker.validate()
            if self._checker.study.family == "send":
                cause = f"{spec.library} is a SEND study, and this guide is the clinical one (cSDRG)"
                raise SpecError(cause, "trialsql writes no nonclinical guide. `trialsql check` gives its findings.")
            self._study = Submission(run, self._checker.study.domains)
            if self._checker.study.family == "adam" or not self._study.subject_domains:
                cause = f"{spec.library} holds no readable SDTM dataset of subjects"
                raise SpecError(cause, "Name the folder of a study's SDTM datasets.")
            if not self._study.has("DM", "USUBJID"):
                run.log.warning("There is no readable DM, so arms and first doses are unknown.")
            self._findings = baselines.findings_domains(run, self._study, spec.baselines)
            self._warn_of_unknown_datasets()
            if spec.deviations:
                with run.checking("deviations"):
                    self._log = deviations.open_log(run, self._study, spec.deviations)
            with run.checking("acrf"):
                self._read_crf(None if library.location.schema else Path(library.location.path))
        if spec.raw:
            with run.checking("raw"):
                self._raw = raw.open_raw(run, spec.raw)

    def analyse(self) -> Tables:
        run, spec, study, sources = self.run, self.spec, self._study, self._checker.sources
        checked = self._checker.check()
        problems = Problems(run.engine, spec).table()
        run.log.progress("Gathering the guide's facts")
        study.steps.store("guide_subjects", "subjects")
        study.steps.store("guide_deaths", "deaths", terms=DEATH_TERMS)
        facts = gather(study, spec.cutoff)
        self._refuse_another_study(facts)

        raw_variables = raw.raw_variables(study, self._raw, sources.define)
        not_submitted = crf.with_reasons(study, self._crf, spec.not_submitted)
        empty_variables = study.steps.query("empty_variables")
        findings = baselines.with_used_flags(self._findings, spec.baselines, empty_variables.to_pylist())
        long_texts = study.steps.query("long_methods", longest=spec.longest_method)
        deviation_counts, deviation_differences = self._reconcile_deviations()
        tables = {
            "not_submitted": not_submitted.drop_columns("entry"),
            "empty_variables": empty_variables,
            **self._duplicate_baselines(findings),
            "raw_not_submitted": raw_variables.filter(raw_variables["accounted_by"].is_null()).select(range(3)),
            "raw_variables": raw_variables,
            "not_treated": study.steps.query("not_treated"),
            "treatment_exceptions": study.steps.query("treatment_exceptions"),
            "deaths": study.steps.query("deaths", terms=DEATH_TERMS),
            "deviation_differences": deviation_differences,
            "long_methods": long_texts.drop_columns("kind"),
            "issues": checked["issues"],
            "problems": problems,
        }
        explained, resolved = issues.explain(checked["issues"].to_pylist(), spec.issues)
        self.content = Content(
            spec=spec,
            dictionaries=run.study.settings.dictionaries,
            study=study,
            sources=sources,
            facts=facts,
            tables=tables,
            coverage=Coverage(checked["rules"].to_pylist(), self._checker.outcomes),
            issues=explained,
            resolved_issues=resolved,
            crf_file=self._crf_file,
            crf=self._crf,
            used_reasons=set(not_submitted["entry"].to_pylist()),
            raw=self._raw,
            findings=findings,
            rollover_records=self._rollover_records(),
            deviation_log=self._log,
            deviation_counts=deviation_counts,
            long_texts=long_methods.long_texts(long_texts.to_pylist()),
        )
        self._shorten_define()
        self._draft = outline.write_guide(self.content)
        for issue in (issue for issue in explained if issue.doubt):
            run.log.warning(f"Review the explanation of {issue.rule} in {issue.dataset or 'the study'}. {issue.doubt}")
        tables["todo"] = metadata.table(metadata.columns("section key item"), self._draft.todo)
        return tables

    def document(self, tables: Tables) -> Document:
        study = self.content.facts.study_id
        titles = self.spec.title or [outline.TITLE, *filter(None, (self.content.sponsor, study and f"Study {study}"))]
        page = self.page
        if study and not page.header:
            page = page.model_copy(update={"header": Margin(left=[f"Study {study}"])})
        return Document(self.spec.id, titles, self._draft.blocks, self.spec.footnotes, page, layout="prose")

    def summary(self, tables: Tables) -> str:
        found = {
            "not-submitted annotation": len(tables["not_submitted"]),
            "empty variable": len(tables["empty_variables"]),
            "duplicate baseline record": len(tables["duplicate_baselines"]),
            "conformance issue": len(tables["issues"]),
        }
        lines = [f"{outline.TITLE}: {', '.join(count(number, noun) for noun, number in found.items())}."]
        if self._draft.todo:
            lines.append(f"{count(len(self._draft.todo), 'item', 'needs/need')} an author:")
            lines += [f"  {item['section']:<11} {item['key']}: {item['item']}" for item in self._draft.todo]
        return "\n".join(lines)

    def _read_crf(self, folder: Path | None) -> None:
        """A CRF that the spec names must be readable. One that was merely found need not stop the draft."""
        if self.spec.acrf:
            self._crf_file = self.run.input_file(self.spec.acrf)
        elif found := crf.find_acrf(folder, self._checker.sources.define):
            self._crf_file = found
            self.run.inputs.append(found)
        else:
            return
        self.run.log.progress(f"Reading {self._crf_file.name}")
        try:
            self._crf = crf.read_not_submitted(self._crf_file, self.spec.not_submitted)
        except DataError as error:
            if self.spec.acrf:
                raise
            self.run.log.warning(str(error))

    def _warn_of_unknown_datasets(self) -> None:
        define = self._checker.sources.define
        known = {name for d in self._checker.study.domains for name in (d.name, *(part.name for part in d.parts))}
        known.update(define.tables["define_datasets"]["dataset"].drop_null().to_pylist() if define else ())
        for name in [*self.spec.domains, *(name for source in self.spec.sources for name in source.domains)]:
            if name.strip().upper() not in known:
                self.run.log.warning(
                    f"The spec names {name}, which the study lacks. {did_you_mean(name, sorted(known))}"
                )

    def _refuse_another_study(self, facts: Facts) -> None:
        if self.spec.study and facts.study_id not in (None, self.spec.study):
            cause = f"The spec is about study {self.spec.study}, but the data are from {facts.study_id}"
            self.run.refuse(cause, "Give each study its own spec and output folder.", "study")
            self.run.stop_if_refused()

    def _duplicate_baselines(self, findings: list[baselines.BaselineDomain]) -> Tables:
        self._study.steps.store("guide_baseline_records", "baseline_records", sources=findings, key=baselines.KEY)
        self._study.steps.store("guide_baseline_audit", "baseline_audit")
        audit, summary = self._study.steps.query("baseline_listing"), self._study.steps.query("baseline_summary")
        if self.spec.baselines.cleaned:
            changed = {row["dataset"] for row in self._study.steps.rows("baseline_changed")}
            self.files |= baselines.cleaned_copies(self.run, self._study, findings, changed)
        return {"duplicate_baselines": audit.select(range(6)), "baseline_audit": audit, "baseline_summary": summary}

    def _rollover_records(self) -> Rows:
        sources = [each for each in self._findings if each.rollover]
        return self._study.steps.rows("rollover_records", sources=sources) if sources else []

    def _reconcile_deviations(self) -> tuple[dict[str, int], pa.Table]:
        if not (log := self._log):
            return {}, _NO_DIFFERENCES
        self.run.engine.load(log.table)
        self._study.steps.store("guide_deviations", "deviations", log=log.table, wanted=log.wanted, pairs=log.pairs)
        counts = {row["status"]: row["records"] for row in self._study.steps.rows("deviation_counts")}
        return counts, self._study.steps.query("deviation_differences")

    def _shorten_define(self) -> None:
        define, texts = self._checker.sources.define, self.content.long_texts
        if (
            define
            and texts
            and any(section.name == "long_methods" for section in outline.chosen_sections(self.content))
        ):
            pdf = f"{file_stem(self.spec.file or self.spec.id)}.pdf"
            self.files["define.xml"] = long_methods.shortened_define(
                define, texts, pdf, outline.TITLE, self.spec.longest_method
            )


ANALYSIS = GuideAnalysis
