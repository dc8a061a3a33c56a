import random

import pytest
from tests.support.cells import cells, column
from tests.support.studies import cli, write_library

import trialsql
from trialsql import SpecError
from trialsql.spec.macro.program import read_specs

PROGRAM = """\
/* Safety tables; it's one program */
%let DEBUG=Y;
%let drug = Study Drug;
libname ADaM "adam" access=readonly;
%include "macros/freqsubj1.sas";
options mprint;
proc format;
  value $AESEV 'MILD'='Mild' "MODERATE" = 'Moderate' 'SEVERE'='Severe; very';
  value onset low-<8 = 'First week' 8 - 28, 30 = 'First month' other = 'Later' . = 'Unknown';
  invalue aereln (upcase) 'NONE' = 2 'RELATED' = 1;
run;
* %FREQSUBJ1(TableID=off);
%FREQSUBJ1(TableID=%str(Table 14.3.1), Title=%str(Adverse Events by SOC, PT and Severity # Safety Set),
  Popu=SAFFL, Footnote=%str(Coded with MedDRA 27.0), Indata=ADaM.ADAE, Where=%str(TRTEMFL='Y'), SubGroup=/*none*/,
  Analvar=%str(AESOC # AEDECOD@freq=%str(Study Drug 20mg) # AESEV@preloadfmt=$AESEV.),
  ADSL_TRT=TRT01A/TRT01AN, Total=%str(Study Drug 10mg # &drug. 20mg), FreqThreshold=0.05);
%let DEBUG=N;
%freqsubj1(tableid=14.10, title=%str(Crohn%'s %(5%%%); R&D # Investigator's view), indata=adam.adae, where=1,
  analvar=ASTDY@preloadfmt=onset. # AEREL, total=Yes)
"""


@pytest.fixture
def program(tmp_path):
    write_library(
        tmp_path / "adam",
        adsl={
            "USUBJID": ["1", "2", "3"],
            "SAFFL": ["Y"] * 3,
            "TRT01A": ["Study Drug 20mg", "Study Drug 10mg", "Placebo"],
            "TRT01AN": [3, 2, 1],
        },
        adae={
            "USUBJID": ["1", "2", "3", "3"],
            "TRTEMFL": ["Y", "Y", "Y", None],
            "AESOC": ["Skin"] * 4,
            "AEDECOD": ["Rash", "Itch", "Itch", "Burn"],
            "AESEV": ["SEVERE", "MILD", "MILD", "MILD"],
            "ASTDY": [7.5, 8, 29, None],
            "AEREL": ["none", "Related", "none", "none"],
        },
    )
    (tmp_path / "tables.sas").write_text(PROGRAM, encoding="utf-8")
    return tmp_path / "tables.sas"


def test_the_call_becomes_a_spec(program):
    first, second = read_specs(program).specs
    assert first.values == {
        "kind": "occurrence",
        "id": "Table 14.3.1",
        "title": ["Adverse Events by SOC, PT and Severity", "Safety Set"],
        "population": "SAFFL",
        "footnotes": ["Coded with MedDRA 27.0"],
        "data": "ADaM.ADAE",
        "where": "TRTEMFL='Y'",
        "subgroup": None,
        "levels": [
            {"var": "AESOC"},
            {"var": "AEDECOD", "freq": "Study Drug 20mg"},
            {"var": "AESEV", "preloadfmt": "$AESEV."},
        ],
        "treatment": ["TRT01A/TRT01AN"],
        "total": ["Study Drug 10mg", "Study Drug 20mg"],
        "threshold": "0.05",
    }
    assert (first.places["levels",], first.debug, second.debug) == (15, True, False)
    assert second.values["title"] == ["Crohn's (5%); R&D", "Investigator's view"]


def test_the_program_runs_unchanged(program, tmp_path):
    assert cli("run", program, "--out", tmp_path / "out").exit_code == 0
    assert [path.name for path in (tmp_path / "out").glob("*.duckdb")] == ["Table_14.3.1.debug.duckdb"]
    assert (tmp_path / "out" / "14.10.rtf").exists()
    assert column(trialsql.run(program, id="Table 14.3.1"), "Subtotal")[1:7] == [
        *[("Skin", 2), ("Rash", 1), ("Mild", 0), ("Moderate", 0), ("Severe; very", 1), ("Itch", 1)]
    ]


def test_ranges_other_and_missing_in_a_format(program):
    found = cells(trialsql.run(program, id="14.10"), column_label="Total", depth=1)
    assert [(cell["label"], cell["n"]) for cell in found] == [
        *[("First week", 1), ("First month", 1), ("Later", 1), ("Unknown", 1)]
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\ndata adae; set adam.adae; run;", "line 2: The SAS statement `data adae` cannot be run"),
        ("%FREQSUBJ1(TableID=a,\n Title=A, B);", "line 2: `B` is not of the form NAME=VALUE"),
        ("%FREQSUBJ1(TableID=&id);", "&id has no value"),
        ("%FREQSUBJ1(TableID=%sysfunc(today()));", "%sysfunc cannot be run"),
        ("%FREQSUBJ1(TableID=%str(a);", "never closed"),
        ("%FREQSUBJ1(TableID=a, Indata=adam.adae,\n\n Analvr=AESOC);", "line 3: analvr is not a known key. .*Analvar"),
        ("proc format; value x 1 = [best.]; run;", "format X cannot be read at `\\[best.\\]`"),
        ("proc format; value x 1 = 'a'; run; proc sort data=adam.adae; run;", "`proc sort data=adam.adae` cannot"),
        ("options obs=3;\n%FREQSUBJ1(TableID=a);", "line 1: options obs=3 cannot be run"),
        ("%let n=2; options mprint firstobs = &n; %FREQSUBJ1(TableID=a);", "options firstobs=2 cannot be run"),
        ("options caps; %FREQSUBJ1(TableID=a);", "options caps cannot be run"),
        ("options mprint\n%FREQSUBJ1(TableID=a);", "runs on into %FREQSUBJ1"),
        ("%put (; data a; %put );", "`data a` cannot be run"),
        ("title '#byval1'; %FREQSUBJ1(TableID=a);", "#byval1 in a title"),
        ('title "&study"; %FREQSUBJ1(TableID=a);', "&study has no value"),
        ("ods rtf text='Draft';", "`ods rtf text='Draft'` cannot be run"),
        ("%FREQSUBJ1(TableID=a, Title=^{raw \\b} A);", "ODS escape"),
        ("%FREQSUBJ1(TableID=a, Title=%heading);", "macro %heading cannot be run"),
        ('%FREQSUBJ1(TableID=a, Where=X="%sysfunc(today())");', "%sysfunc cannot be run"),
        ("%FREQSUBJ1(TableID=a, Indata=adam.adae(where=(X=1) obs=3));", "dataset option `obs=3`"),
        ("libname adam ('a' 'b');", "does not name one folder"),
        ("proc datasets lib=adam; change adae2=adae; quit;", "`change adae2=adae` cannot be run"),
        ("proc datasets lib=adam kill; quit;", "kill` cannot be run"),
        ("%macro m; %if 1 %then %put a; %mend; %m", "`%if 1 %then %put a` cannot be run"),
        ("%macro m; * %let a=1; %put a; %mend; %m", "runs the %let in the \\* comment"),
        ("%put it's on; %FREQSUBJ1(TableID=a); %put it's done;", "takes in a later call"),
        ("%macro m; %m %mend; %m", "called too often"),
        ("%macro m(a); %mend; %m(b=1)", "no parameter for `b=1`"),
        ("/* only a comment */", "defines nothing"),
        ("%include 'bad.sas';", "includes itself"),
        ("%let a=xxxxxxxxxx;" + "%let a=&a&a&a&a;" * 40, "grows past"),
    ],
)
def test_what_cannot_be_run_is_named(tmp_path, text, message):
    (tmp_path / "bad.sas").write_text(text, encoding="utf-8")
    with pytest.raises(SpecError, match=message):
        trialsql.run(tmp_path / "bad.sas")


@pytest.mark.parametrize(
    ("argument", "key", "value"),
    [
        ("Where=%bquote(AESEV='&a')", "where", "AESEV='MILD'"),
        ("Where=%str(AESEV='&a' or AESEV=\"&a\")", "where", "AESEV='&a' or AESEV=\"MILD\""),
        ("Where=%str(X='Y'&Z='Y')", "where", "X='Y'&Z='Y'"),
        ("Title=%str(&t2)", "title", ["One", "Two"]),
        ("Title=&&t&i", "title", ["One", "Two"]),
        ('Where=AESEV="&masked"', "where", 'AESEV="O\'mild"'),
        ('Where=AESEV ne "%upcase(&masked)"', "where", 'AESEV ne "O\'MILD"'),
        ("Where=%bquote(AESEV='&masked')", "where", "AESEV='O''mild'"),
        ('Where=AESEV="%str(a,b)%nrstr(&a)"', "where", 'AESEV="a,b&a"'),
        ('Where=T like "%RASH%" or T like "%%lowcase(&a)%"', "where", 'T like "%RASH%" or T like "%mild%"'),
        ("Where=T='%upcase(x)'", "where", "T='%upcase(x)'"),
        ("Title=%scan(a b c, -%eval(&i + 1)) %substr(&a, 2, 2) %length(&a) 95%CI", "title", ["a IL 4 95%CI"]),
        ("Title=%change (mean) and %CV", "title", ["%change (mean) and %CV"]),
        ("Analvar=AGE@label=^{unicode 2265}65", "levels", [{"var": "AGE", "label": "≥65"}]),
        ("Title=&&&name %unquote(%nrstr(&a))", "title", ["MILD MILD"]),
        ("Footnote=Run on &sysdate9", "footnotes", ["Run on 02JAN1970"]),
        ("Title=Age ^{unicode 2265} 65^{super a}^{newline}C^{sub max}", "title", ["Age ≥ 65^{a}\nCₘₐₓ"]),
        ("Title=(*ESC*){style [color=red]^{unicode alpha}^{super b}}", "title", ["α^{b}"]),
        ("Indata=adam.adae(where=(X in (1, 2) or Y)), Where=Z or 1", "where", "(X in (1, 2) or Y) and (Z or 1)"),
    ],
)
def test_macro_variables_resolve_as_in_sas(tmp_path, monkeypatch, argument, key, value):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    text = "%let a=MILD; %let i=2; %let t2=%str(One # Two); %let name=a; %let masked=%str(O%'mild);"
    text += f"%FREQSUBJ1({argument});"
    (tmp_path / "t.sas").write_text(text, encoding="utf-8")
    assert read_specs(tmp_path / "t.sas").specs[0].values[key] == value


def specs_of(folder, text):
    (folder / "t.sas").write_text(text, encoding="utf-8")
    specs = read_specs(folder / "t.sas").specs
    assert not [problem for spec in specs for problem in spec.problems]
    return specs


def test_titles_and_footnotes_last_until_they_are_replaced(tmp_path):
    text = """ods escapechar='~'; %let study=%str(A, B);
    title1 j=l h=10pt "Study &study" j=r 'Page ~{thispage}'; title2 Safety set; title3 'Third';
    footnote1 bold '~{super a} Once' ' each';
    %FREQSUBJ1(Title=Own, Footnote=First)
    title2 'Second'; footnote;
    %FREQSUBJ1()"""
    first, second = specs_of(tmp_path, text)
    assert first.values["title"] == ["Study A, B", "Safety set", "Third", "Own"]
    assert first.values["footnotes"] == ["First", "^{a} Once each"]
    assert "page numbers" in first.notes[0]
    assert second.values == {"kind": "occurrence", "title": ["Study A, B", "Second"]}


def test_a_macro_that_wraps_calls_has_its_own_variables(tmp_path):
    (tmp_path / "macros").mkdir()
    (tmp_path / "macros" / "freqsubj1_wrappers.sas").write_text(
        """%macro table(id, sev=MILD, more=);
          %let last=&id; %let inner=1;
          %FREQSUBJ1(TableID=&id, Where=AESEV="&sev" &more)
        %mend table;
        %macro unused; data a; run; %mend;"""
    )
    text = """filename mac 'macros'; %include mac(freqsubj1_wrappers) "&nowhere/freqsubj1.sas" / source2;
    %include "&nowhere/freqsubj1_v2.sas"; %let last=; %let sev=outer;
    %table(A) %table(B, sev=%str(SEVERE), more=and X in (1, 2));
    %FREQSUBJ1(TableID=&last&sev)"""
    specs = specs_of(tmp_path, text)
    assert [(spec.values["id"], spec.values.get("where")) for spec in specs] == [
        *[("A", 'AESEV="MILD"'), ("B", 'AESEV="SEVERE" and X in (1, 2)'), ("Bouter", None)]
    ]
    assert (specs[0].file.name, specs[0].places["where",]) == ("t.sas", 3)


def test_housekeeping_changes_nothing(tmp_path):
    text = """proc printto log="&logs/t.log" new; run; filename out pipe 'ls';
    proc datasets lib=work nolist; delete a b; quit;
    options obs=0; options obs=max sasautos=("&root");
    proc format; picture pct (round) low-high = '009.9%' (prefix='('); run;
    %let root=%str(my data); libname adam ("&root/adam") inencoding=wlatin1; libname same (adam);
    %FREQSUBJ1(TableID=a)"""
    [spec] = specs_of(tmp_path, text)
    assert spec.study["libraries"] == {
        name: {"path": "my data/adam", "encoding": "wlatin1"} for name in ("adam", "same")
    }


def test_fuzzed_programs_are_read_or_refused(tmp_path):
    generator = random.Random(2)
    outcomes = set()
    for _ in range(600):
        text = PROGRAM
        for _ in range(generator.randint(1, 4)):
            spot = generator.randrange(len(text))
            inserted = generator.choice(
                ["", "'", '"', "(", ")", "%", "&", ";", "/*", "*/", "#", "@", "=", "%str(", "\0"]
            )
            text = text[:spot] + inserted + text[spot + generator.randint(0, 12) :]
        (tmp_path / "fuzzed.sas").write_text(text, encoding="utf-8")
        try:
            outcomes.add(len(read_specs(tmp_path / "fuzzed.sas").specs))
        except SpecError:
            outcomes.add("refused")
    assert {2, "refused"} <= outcomes
