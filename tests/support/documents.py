"""Documents of the shapes that the kinds make, for the renderers' tests."""

import io
import random

from trialsql.report.document import Bullets, Column, Document, Figure, Heading, Paragraph, ReportTable, Row
from trialsql.spec.page import Page

TERMS = """application site pruritus erythema dermatitis irritation vesicles fatigue oedema peripheral sinus bradycardia
myocardial infarction atrial fibrillation upper respiratory tract infection of and"""
ARMS = ["Placebo\n(N=86)", "Xanomeline Low Dose\n(N=84)", "Xanomeline High Dose\n(N=84)"]
HOSTILE = [
    "Pain {left} }",
    "C:\\tables\\new \\par",
    "Ear\xa0& labyrinth <5% &amp;",
    "</td><script>alert(1)</script>",
    "{{ 7 * 7 }} {% x %} << y >> <% z %>",
    '=HYPERLINK("x") it\'s',
    "#panic() *a* _b_ $c$ @d <e> // ] -- ~",
    "t_ae_soc.py Sjögren ≥3",
    "頭 𠮷",
]


class Line:
    """A plot of one line."""

    def image(self, image_format, width, height):
        from matplotlib import rc_context
        from matplotlib.figure import Figure as Canvas

        canvas, saved = Canvas(figsize=(width, height)), io.BytesIO()
        canvas.subplots().plot([0, 1, 2], [1, 0.6, 0.5])
        with rc_context({"svg.hashsalt": "line"}):
            canvas.savefig(saved, format=image_format, metadata={"Date": None} if image_format == "svg" else None)
        return saved.getvalue()


def phrase(chance, least, most):
    return " ".join(chance.choices(TERMS.split(), k=chance.randint(least, most))).capitalize()


def display(body, columns=None, *, id="Table 1", footnotes=(), **page):
    """One table. A row may be given as its label, indented by two spaces a level."""
    rows = [
        Row([row.strip(), "1 (1.2)"], (len(row) - len(row.lstrip())) // 2) if isinstance(row, str) else row
        for row in body
    ]
    columns = columns or [Column("Term"), Column(ARMS[0], "decimal")]
    return Document(id, ["Adverse Events"], [ReportTable(columns, rows)], footnotes, Page(**page))


def adverse_events(socs=6, arms=ARMS, *, split=False, grades=(), longest=4, seed=1, **page):
    chance = random.Random(seed)

    def row(label, indent):
        cells = [label]
        for _ in arms:
            n = chance.choice([0, 1, 2, 5, 9, 12, 40, 86])
            percent = f"{100 * n / 86:.1f}"
            cells += [str(n), percent if n else "", str(2 * n)] if split else [f"{n} ({percent})" if n else "0"]
        difference = chance.uniform(-15, 15)
        cells += [f"{difference:.1f} ({difference - 6:.1f}, {difference + 6:.1f})", chance.choice(["0.209", "<0.001"])]
        return Row(cells, indent)

    rows = [row("Subjects with at least one TEAE", 0)]
    for _ in range(socs):
        rows.append(row(phrase(chance, 2, longest).upper(), 0))
        for _ in range(chance.randint(1, 14)):
            rows += [row(phrase(chance, 1, longest), 1), *(row(grade, 2) for grade in grades)]
    columns = [Column("System Organ Class\n  Preferred Term")]
    for arm in arms:
        columns += (
            [Column(name, "decimal", (arm,)) for name in ("n", "%", "Events")] if split else [Column(arm, "decimal")]
        )
    columns += [Column(name, "decimal", ("High Dose - Placebo",)) for name in ("Risk difference (95% CI)", "p-value")]
    notes = ["^{a} A subject is counted once in each row.", "Terms are coded with MedDRA 27.0."]
    return Document(
        "Table 14.3.1", ["Adverse Events^{a}", "Safety Set"], [ReportTable(columns, rows)], notes, Page(**page)
    )


def small_table(chance, caption, count=3):
    rows = [Row([phrase(chance, 1, 2), f"{chance.uniform(-20, 20):.3f}", "0.042"]) for _ in range(count)]
    return ReportTable([Column("Term"), Column("Estimate", "decimal"), Column("p-value", "decimal")], rows, caption)


def mixed(**page):
    chance = random.Random(2)
    blocks = [small_table(chance, f"Model {number}") for number in range(1, 6)]
    blocks += [Heading("Curves"), Paragraph(phrase(chance, 40, 60)), Figure("km", Line(), "Kaplan-Meier")]
    return Document("Table 14.2.1", ["Time to Relapse"], blocks, ["CI: confidence interval."], Page(**page))


def guide(sections=4, seed=3, **page):
    chance = random.Random(seed)
    columns = [Column("Dataset"), Column("Explanation"), *(Column(n, "center", ("Reason",)) for n in "123")]
    blocks = []
    for section in range(1, sections + 1):
        blocks += [Heading(f"Part {section}", 1, f"{section}."), Paragraph(phrase(chance, 30, 120))]
        for part in range(1, 4):
            rows = [Row(["AE", phrase(chance, 2, 40), "X", "", ""]) for _ in range(chance.randint(0, 16))]
            blocks += [
                Heading(f"Topic {section}-{part}", 2, f"{section}.{part}", anchor=f"MT.AE.{section}{part}"),
                Paragraph(phrase(chance, 10, 90)),
                Bullets([phrase(chance, 3, 25) for _ in range(3)], numbered=part > 1),
                ReportTable(columns, rows, "Findings" if part == 1 else ""),
            ]
    blocks += [Heading("Appendix", new_page=True), Paragraph("TODO: explain.", "todo"), Figure("flow", Line(), "Flow")]
    return Document("csdrg", ["Reviewer's Guide", "Study ABC-1"], blocks, page=Page(**page), layout="prose")


def everywhere(texts, layout="display"):
    """Each text in each place that takes one, followed by the name of the place."""
    blocks = []
    for text in texts:
        table = ReportTable(
            [Column(f"{text} label", spanners=(f"{text} spanner",))], [Row([f"{text} cell"])], f"{text} caption"
        )
        blocks += [
            Heading(f"{text} heading", anchor=text),
            Paragraph(f"{text} paragraph"),
            Bullets([f"{text} item"]),
            table,
        ]
    titles, notes = ([f"{text} {place}" for text in texts] for place in ("title", "footnote"))
    return Document(texts[0], titles, blocks, notes, Page(orientation="portrait", font_size=8), layout)
