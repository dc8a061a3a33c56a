"""Every job, with its sides and its targets."""

from dataclasses import replace

from tests.benchmarks import answers, laboratory, pilot, synthetic
from tests.benchmarks.model import Command, Data, Faster, Gigabytes, Job, Seconds, Task, Within
from tests.support.outside import ROOT

MILLION = 10**6
TENTH = "a tenth of the input"
WHOLE_PROCESS = "Whole process"
TO_CELLS = "Parquet files to cells"
TO_COEFFICIENTS = "Parquet file to estimates and standard errors"
TO_DATES = "Text in memory to dates in memory"
# DuckDB's 2 GB, and room for Python, Arrow and the report.
STREAMING = Gigabytes(3)
NO_DATA = Data(synthetic.nothing)


def events(size):
    return Data(synthetic.adverse_events, size, least=200)


def listed(size):
    return Data(synthetic.listed_events, size, least=200)


def days(size):
    return Data(synthetic.whole_days, size, least=500)


def continuous(size):
    return Data(synthetic.continuous_times, size, least=500)


def visits(size):
    return Data(synthetic.eight_visits, size, least=200)


def copies(size):
    return Data(pilot.pilot_copies, size)


def sides(data, task, *peers):
    """trialsql's task, and each peer as its label, environment, task and packages."""
    return Task("trialsql", data, task), *(Task(label, data, name, home, used) for label, home, name, used in peers)


def run(data, spec, *options, label="trialsql"):
    return Command(label, data, ("-m", "trialsql", "run", f"{{data}}/{spec}", *options))


def review(verb, data, *options, terminology="terminology.txt", label="trialsql"):
    """`trialsql check` or `trialsql guide`. The pilot has errors, which is exit status 1."""
    standards = ("--standard", "{data}/cdisc/guide.xlsx", "--terminology", f"{{data}}/cdisc/{terminology}")
    return Command(label, data, ("-m", "trialsql", verb, "{data}", *standards, *options), statuses=(0, 1))


def against_34(*options, label="trialsql"):
    guide = ("--standard", "{data}/cdisc/sdtmig-3.4", "--version", "3.4")
    return review("check", Data(pilot.pilot_with_cdisc_rules), *guide, *options, label=label)


def growth(task, data, size):
    return Task("trialsql", data(size), task), Task(TENTH, data(size // 10), task)


def demo(*options):
    """The demo's check finds errors, which is exit status 1."""
    return replace(run(Data(synthetic.demo_specs), "specs", *options), statuses=(0, 1))


IMPORTS = Command("the imports alone", NO_DATA, ("-c", "import duckdb, pyarrow, sqlglot, jinja2"))
PILOT_REPORT = (
    str(ROOT / "specs" / "examples" / "cdiscpilot"),
    *("--lib", "adam={data}/adam", "--lib", "sdtm={data}/sdtm", "--join", "report.pdf"),
)
COMPRISK = ("comprisk", "python", "comprisk_fine_gray", ("comprisk",))

BESIDE_PEERS = (
    Job(
        "counts",
        "SOC, term and worst severity: 1M events, 100k subjects, 2,000 terms",
        f"{TO_CELLS}; polars gives counts only",
        sides(
            events(MILLION),
            "cells",
            ("polars", "python", "polars_counts", ("polars",)),
            ("cards", "r", "cards_counts", ("cards",)),
        ),
        (Within(2.5, "polars"), Faster(12, "cards")),
        answers.same_counts,
    ),
    Job(
        "layout",
        "The same table on 100k events, laid out",
        "Parquet files to formatted rows; trialsql also breaks the pages",
        sides(events(100_000), "laid_out_table", ("tern", "r", "tern_table", ("tern", "rtables"))),
        (Faster(100, "tern"),),
        answers.same_counts,
    ),
    Job(
        "summary",
        "Value and change by arm: 5M laboratory records, 40 parameters by 12 visits",
        "Parquet files to statistics; trialsql also looks for repeated records, finds the decimals and lays out rows",
        sides(
            Data(laboratory.laboratory_records, 5 * MILLION), "statistics", ("cards", "r", "cards_summary", ("cards",))
        ),
        (Faster(20, "cards"), Gigabytes(1.5)),
        laboratory.same_statistics,
    ),
    Job(
        "rtf",
        "8,000 rows of 5 columns to RTF",
        "Text in memory to a paged file",
        sides(Data(synthetic.table_rows, 8000, 100), "rtf", ("rtflite", "python", "rtflite_table", ("rtflite",))),
        (Faster(30, "rtflite"),),
        answers.same_rtf_rows,
    ),
    Job(
        "xpt",
        "Reading 1M rows of XPT, 12 variables, through `trialsql.connect`",
        "File to columns in memory; trialsql also runs a query over every value",
        sides(
            Data(synthetic.transport_file, MILLION, 200),
            "xpt",
            ("pyreadstat", "python", "pyreadstat_xpt", ("pyreadstat",)),
            ("pyreadstat on all cores", "python", "pyreadstat_xpt_on_all_cores", ()),
        ),
        (Faster(10, "pyreadstat"), Faster(10, "pyreadstat on all cores")),
        answers.same_rows,
    ),
    Job(
        "impute",
        "Imputing 1M dates, two thirds of them partial",
        TO_DATES,
        sides(Data(synthetic.partial_dates, MILLION), "impute", ("admiral", "r", "admiral_impute", ("admiral",))),
        (Faster(10, "admiral"),),
        answers.imputed_dates,
    ),
    Job(
        "fine-gray",
        "Fine-Gray with its variance: 1M subjects, 5 covariates, whole days",
        TO_COEFFICIENTS,
        sides(days(MILLION), "fine_gray", COMPRISK),
        (Faster(4, "comprisk"), Seconds(2), Gigabytes(1.5)),
        answers.same_coefficients,
    ),
    Job(
        "fine-gray-continuous",
        "The same on continuous times",
        TO_COEFFICIENTS,
        sides(continuous(MILLION), "fine_gray", COMPRISK),
        (Faster(1.2, "comprisk"),),
        answers.same_coefficients,
    ),
    Job(
        "fine-gray-10k",
        "The same on 10k subjects",
        TO_COEFFICIENTS,
        sides(continuous(10_000), "fine_gray", ("cmprsk", "r", "cmprsk_fine_gray", ("cmprsk",))),
        (Faster(100, "cmprsk"),),
        answers.same_coefficients,
    ),
    Job(
        "cox",
        "Cox: 1M subjects, 5 covariates, whole days, Breslow ties",
        f"{TO_COEFFICIENTS}; coxph also gives residuals and concordance",
        sides(days(MILLION), "cox", ("coxph", "r", "survival_cox", ("survival",))),
        (Faster(8, "coxph"),),
        answers.same_coefficients,
    ),
    Job(
        "mmrm",
        "Unstructured MMRM with Kenward-Roger: 10k subjects, 8 visits",
        "Parquet files to the differences at each visit; trialsql also gives LS means and Type III tests",
        sides(visits(10_000), "mmrm", ("mmrm", "r", "mmrm_differences", ("mmrm",))),
        (Faster(5, "mmrm"),),
        answers.same_coefficients,
    ),
    Job(
        "check-100",
        "All checks on 100 times the pilot study",
        "Parquet files and standards to findings; the baseline is one DuckDB pass that hashes every value",
        (*growth("check", copies, 100), Task("hashing every value", copies(100), "baseline_hash")),
        (Within(15, "hashing every value"), Within(12, TENTH)),
        answers.pilot_rules,
    ),
    Job(
        "pilot-table",
        "The pilot's Table 14-5.01, XPT to RTF",
        f"{WHOLE_PROCESS}; the baseline imports duckdb, pyarrow, sqlglot and jinja2",
        (
            run(Data(pilot.pilot_adam), "table.yaml"),
            IMPORTS,
        ),
        (Within(2.5, "the imports alone"),),
        answers.published_table,
    ),
    Job(
        "demo-specs",
        "The demo's first 21 specs, check and guide included",
        f"{WHOLE_PROCESS}, on all cores",
        (demo(), IMPORTS),
        (Within(25, IMPORTS.label),),
        answers.demo_specs_ran,
    ),
    Job(
        "demo-changed",
        "The same with `--changed`, when nothing has",
        f"{WHOLE_PROCESS}; every input and output is hashed",
        (demo("--changed"), IMPORTS),
        (Within(3, IMPORTS.label),),
        answers.demo_specs_ran,
    ),
)

BUDGETS = (
    Job(
        "help",
        "`trialsql --help`",
        WHOLE_PROCESS,
        (Command("trialsql", NO_DATA, ("-m", "trialsql", "--help")),),
        (Seconds(0.2),),
        answers.exit_status_alone,
    ),
    Job(
        "table-to-rtf",
        "1M events and 100k subjects, Parquet to RTF",
        WHOLE_PROCESS,
        (run(events(MILLION), "severity.yaml"),),
        (Seconds(3), Gigabytes(1)),
        answers.severity_files,
    ),
    Job(
        "impute-5m",
        "Imputing 5M dates",
        TO_DATES,
        sides(Data(synthetic.partial_dates, 5 * MILLION), "impute"),
        (Seconds(2),),
        answers.imputed_dates,
    ),
    Job(
        "fine-gray-to-rtf",
        "Fine-Gray with its variance: 1M subjects, whole days, Parquet to RTF",
        WHOLE_PROCESS,
        (run(days(MILLION), "fine_gray.yaml"),),
        (Seconds(2), Gigabytes(1.5)),
        answers.fine_gray_files,
    ),
    Job(
        "check-pilot",
        "All checks on the pilot study, SDTMIG 3.2",
        WHOLE_PROCESS,
        (review("check", Data(pilot.pilot_upgraded)), IMPORTS),
        (Seconds(10), Within(10, IMPORTS.label)),
        answers.pilot_rules,
    ),
    Job(
        "check-cdisc",
        "The pilot study with all of CDISC's SDTMIG 3.4 rules beside ours",
        WHOLE_PROCESS,
        (against_34("--rules", "{data}/cdisc/Published"), against_34(label="our rules alone")),
        (Within(2, "our rules alone"),),
        answers.cdisc_rules,
    ),
    Job(
        "guide-pilot",
        "The pilot study's reviewer's guide, checks included",
        WHOLE_PROCESS,
        (review("guide", Data(pilot.pilot_sdtm), terminology="terminology.xml"),),
        (Seconds(20),),
        answers.pilot_guide,
    ),
    Job(
        "pilot-report",
        "The pilot's study report: 35 outputs as RTF, and joined as one PDF",
        f"{WHOLE_PROCESS}, on all cores",
        (Command("trialsql", Data(pilot.pilot_libraries), ("-m", "trialsql", "run", *PILOT_REPORT)),),
        (Seconds(30),),
        answers.whole_report,
    ),
    Job(
        "shipped-set",
        "The tables that `trialsql init` gives the demo study",
        f"{WHOLE_PROCESS} of `trialsql run`",
        (run(Data(synthetic.demo_study), "specs"),),
        (Seconds(10),),
        answers.every_spec_ran,
    ),
    Job(
        "shipped-set-pilot",
        "Those of them that the pilot study has the variables for",
        f"{WHOLE_PROCESS} of `trialsql run`",
        (run(Data(pilot.pilot_study), "specs"),),
        (Seconds(10),),
        answers.every_spec_ran,
    ),
)

SCALE = (
    Job(
        "grow-occurrence",
        "The severity table on 10M events",
        TO_CELLS,
        growth("cells", events, 10 * MILLION),
        (Within(12, TENTH),),
        answers.same_counts,
    ),
    Job(
        "grow-listing",
        "A listing of 100k events, Parquet to RTF",
        WHOLE_PROCESS,
        (run(listed(100_000), "listing.yaml"), run(listed(10_000), "listing.yaml", label=TENTH)),
        (Seconds(20), Gigabytes(1), Within(10, TENTH)),
        answers.every_record_listed,
    ),
    Job(
        "grow-survival",
        "All six survival analyses on 1M subjects, continuous times",
        "Parquet file to result tables",
        growth("all_methods", continuous, MILLION),
        (Within(12, TENTH),),
        answers.same_coefficients,
    ),
    Job(
        "grow-mmrm",
        "Unstructured MMRM with Kenward-Roger on 100k subjects, 8 visits",
        "Parquet files to result tables",
        growth("mmrm", visits, 100_000),
        (Within(10, TENTH),),
        answers.same_coefficients,
    ),
    Job(
        "grow-check",
        "All checks on 10 times the pilot study",
        WHOLE_PROCESS,
        (review("check", copies(10)), review("check", copies(1), label=TENTH)),
        (Within(10, TENTH), Gigabytes(2)),
        answers.pilot_rules,
    ),
    Job(
        "grow-guide",
        "The reviewer's guide for 10 times the pilot study",
        WHOLE_PROCESS,
        (review("guide", copies(10)), review("guide", copies(1), label=TENTH)),
        (Within(12, TENTH),),
        answers.pilot_guide,
        once=True,
    ),
    Job(
        "spill-occurrence",
        "The severity table on 50M events, with `--memory 2GB`",
        WHOLE_PROCESS,
        (run(events(50 * MILLION), "severity.yaml", "--memory", "2GB"),),
        (STREAMING,),
        answers.severity_files,
        once=True,
    ),
    Job(
        "spill-check",
        "All checks on a 5 GB XPT file, with `--memory 2GB`",
        WHOLE_PROCESS,
        (review("check", Data(pilot.vital_signs, 5000), "--version", "3.2", "--memory", "2GB"),),
        (STREAMING,),
        answers.last_record_checked,
        once=True,
    ),
)

GROUPS = {"Beside the peers": BESIDE_PEERS, "Time and memory budgets": BUDGETS, "Growth and spilling": SCALE}
JOBS = {job.name: job for jobs in GROUPS.values() for job in jobs}
