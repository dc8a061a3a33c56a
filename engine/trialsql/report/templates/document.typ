// Sets the pages that pdf.py describes. Lengths arrive in points.
#let content = json(bytes(sys.inputs.content))
#let sides = (left: left, center: center, right: right)
#let rule = 0.5pt
#let todo = rgb("fff082")

#set document(title: content.title)
#set text(hyphenate: false, ligatures: false, kerning: false, overhang: false)
#set par(leading: 0pt, spacing: 0pt, linebreaks: "simple")
#set block(spacing: 0pt)
#set super(typographic: false, size: 0.65em)
// A heading is only a bookmark and a named destination. Its text is set as any other.
#show heading: none

#let styled(style, body) = text(
  font: style.fonts,
  size: style.size * 1pt,
  weight: if style.bold { "bold" } else { "regular" },
  top-edge: style.leading * 0.78pt,
  bottom-edge: style.leading * -0.22pt,
  body,
)

// An empty line keeps its height.
#let filled(string) = if string == "" or string.ends-with("\n") { string + " " } else { string }

// In a cell, a superscript stands between the control characters 2 and 3.
#let raised(string) = if "\u{2}" not in string { string.replace("\u{3}", "") } else {
  let (first, ..marks) = string.split("\u{2}")
  first + marks.map(piece => {
    let (mark, ..rest) = piece.split("\u{3}")
    super(mark) + rest.join(default: "")
  }).join()
}

#let bookmark(title, level, anchor) = place(top, [#heading(level: level, title)#label(anchor)])

#let paragraph(item, outline) = {
  let style = item.style
  let words = item.runs.map(((piece, raised)) => if raised { super(piece) } else { piece }).join()
  let body = if item.link != "" and not outline.flows {
    // The target may be set in another run, so pdf.py turns this address into a link to it.
    link(item.link)[#words #box(width: 1fr, repeat[.]) #item.right]
  } else if item.link != "" {
    let target = label(item.link)
    link(target)[#words #box(width: 1fr, repeat[.]) #context counter(page).at(target).first()]
  } else if item.right != "" {
    [#words#h(1fr)#raised(item.right)]
  } else if type(words) == str or words == none { filled("" + words) } else { words }
  if item.center != "" { body = place(top + center, raised(item.center)) + body }
  if item.label != "" { body = place(dx: -style.hanging * 1pt, item.label) + body }
  if item.anchor != "" and style.name.starts-with("heading") {
    body = bookmark(item.runs.map(array.first).join(default: ""), style.level + int(outline.nested), item.anchor) + body
  } else if item.anchor != "" {
    body = bookmark(outline.bookmark, 1, item.anchor) + body
  }
  block(
    width: 100%,
    above: style.before * 1pt,
    below: style.after * 1pt,
    inset: (left: style.indent * 1pt),
    sticky: style.keep_with_next,
    fill: if style.highlighted { todo },
    align(sides.at(style.align), styled(style, body)),
  )
}

// Typst hashes the arguments of every call, so no function is given more than it needs.
#let cells(row, padding, ruled, is-head) = {
  let (above, below, breakable, highlighted, members) = row
  members.map(((string, side, bold, indent, gaps, underlined, hanging, target, span, edges)) => {
    let body = filled(string)
    if "\u{2}" in body or "\u{3}" in body { body = raised(body) }
    if gaps.len() > 0 {
      let (first, ..parts) = string.split(" ")
      body = raised(first) + parts.zip(gaps).map(((part, gap)) => h(gap * 1pt) + " " + raised(part)).join()
    }
    if target != "" { body = link(label(target), underline(body)) }
    if hanging > 0 { body = par(hanging-indent: hanging * 1pt, body) }
    if bold { body = text(weight: "bold", body) }
    if underlined { body = block(width: 100%, inset: (bottom: 1.5pt), stroke: (bottom: rule), body) }
    let stroke = (:)
    for side in ("top", "left", "bottom", "right") {
      if side.first() in edges { stroke.insert(side, rule) }
    }
    grid.cell(
      colspan: span,
      align: sides.at(side) + if is-head { bottom } else { top },
      inset: (top: above * 1pt, bottom: below * 1pt, left: (padding + indent) * 1pt, right: padding * 1pt),
      stroke: stroke,
      fill: if is-head and ruled { luma(230) } else if highlighted { todo },
      breakable: breakable,
      body,
    )
  })
}

#let element(item, outline) = if item.kind == "text" {
  paragraph(item, outline)
} else if item.kind == "gap" {
  block(height: item.size * 1pt)
} else if item.kind == "picture" {
  block(width: 100%, align(center, image(bytes(item.svg), format: "svg", width: item.width * 1pt, alt: item.alt)))
} else {
  let (padding, ruled) = item
  let lines(rows, is-head) = rows.map(row => cells(row, padding, ruled, is-head)).flatten()
  styled(item.style, grid(
    columns: item.widths.map(width => width * 1pt),
    ..if item.head.len() > 0 { (grid.header(..lines(item.head, true)),) },
    ..lines(item.rows, false),
  ))
}

#for part in content.layouts {
  let outline = (bookmark: part.bookmark, nested: part.nested, flows: part.flows)
  let elements(items) = items.map(item => element(item, outline)).join()
  let margin = part.margin * 1pt
  set page(width: part.width * 1pt, height: part.height * 1pt, margin: margin)
  if not part.flows {
    // A fixed block cannot spill onto a further page, even in a stand-in font.
    for items in part.pages { page(block(height: 100%, breakable: false, elements(items))) }
    continue
  }
  let numbers = context [Page #counter(page).get().first() of #counter(page).at(label(part.end)).first()]
  let (cover, ..others) = part.pages
  page(counter(page).update(1) + elements(cover) + if others == () [#metadata(none)#label(part.end)])
  if others == () { continue }
  let lines(items) = items.len() * part.numbering.leading * 1pt
  page(
    margin: (
      x: margin,
      top: calc.max(margin, margin / 2 + lines(part.header) + 6pt),
      bottom: calc.max(margin, margin / 2 + lines(part.footer + (numbers,)) + 6pt),
    ),
    header-ascent: 0pt,
    footer-descent: 0pt,
    header: align(top, pad(top: margin / 2, elements(part.header))),
    footer: align(bottom, pad(bottom: margin / 2, {
      elements(part.footer)
      align(center, styled(part.numbering, numbers))
    })),
    [#others.map(elements).join(pagebreak())#metadata(none)#label(part.end)],
  )
}
