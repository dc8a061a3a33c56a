<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{% from "docx/paragraphs.xml" import bookmark, field_end, field_start, paragraph with context %}
{% from "docx/tables.xml" import row, table_start with context %}
{% macro section(layout, number) -%}
{% set paper = layout.paper %}
<w:sectPr>
{%- for side in ("header", "footer") if margins -%}
<w:{{ side }}Reference w:type="default" r:id="{{ side }}{{ number }}"/><w:{{ side }}Reference w:type="first" r:id="{{ side }}{{ number }}first"/>
{%- endfor -%}
<w:pgSz w:w="{{ paper.width|twips }}" w:h="{{ paper.height|twips }}"{% if paper.width > paper.height %} w:orient="landscape"{% endif %}/>
<w:pgMar{% for side in ("top", "right", "bottom", "left") %} w:{{ side }}="{{ paper.margin|twips }}"{% endfor %} w:header="{{ (paper.margin / 2)|twips }}" w:footer="{{ (paper.margin / 2)|twips }}" w:gutter="0"/>
<w:pgNumType w:start="1"/>{% if layout.flows %}<w:titlePg/>{% endif %}</w:sectPr>
{%- endmacro %}
{% macro drawing(picture) -%}
{% set number = pictures[picture|identity] %}
{% set size %}cx="{{ picture.width|emu }}" cy="{{ picture.height()|emu }}"{% endset %}
<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {{ size }}/><wp:docPr id="{{ number }}" name="Figure {{ number }}" descr="{{ picture.description }}"/>
<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic>
<pic:nvPicPr><pic:cNvPr id="{{ number }}" name="image{{ number }}.png"/><pic:cNvPicPr/></pic:nvPicPr>
<pic:blipFill><a:blip r:embed="image{{ number }}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>
<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {{ size }}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>
</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>
{%- endmacro %}
<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"
  xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"
  xmlns:wp="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing"
  xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main"
  xmlns:pic="http://schemas.openxmlformats.org/drawingml/2006/picture">
<w:body>
{% for layout in layouts %}
{% set layout_loop = loop %}
{% for page in layout.pages %}
{% set page_loop = loop %}
{% for element in page %}
{% set new_page = loop.first and not page_loop.first %}
{% set last = loop.last and page_loop.last %}
{# A section is described in its last paragraph, but the file's last one after it. #}
{% set ending = section(layout, layout_loop.index) if last and not layout_loop.last else "" %}
{% set closes = bookmark(layout.end) if last and layout.flows else "" %}
{% if element.kind == "text" and element.link and layout.flows %}
{% set opens = "" if loop.previtem.link else field_start('TOC \\o "1-%d" \\h' % deepest_in_contents) %}
{{ paragraph(element, layout.paper, opens=opens, closes=field_end() if loop.last else "", counted=true) }}
{% elif element.kind == "text" %}
{{ paragraph(element, layout.paper, new_page, ending, closes=closes) }}
{% elif element.kind == "gap" %}
<w:p><w:pPr>{% if new_page %}<w:pageBreakBefore/>{% endif %}<w:spacing w:line="{{ element.size|twips }}" w:lineRule="exact"/>{{ ending }}</w:pPr>{{ closes }}</w:p>
{% elif element.kind == "picture" %}
<w:p><w:pPr><w:spacing w:line="240" w:lineRule="auto"/><w:jc w:val="center"/>{{ ending }}</w:pPr>{{ drawing(element) }}{{ closes }}</w:p>
{% else %}
{{ table_start(element) }}
{% set style = style_ids[element.style] %}
{% for member in element.head %}{{ row(member, style, true, element.ruled) }}{% endfor %}
{% for member in element.rows %}{{ row(member, style, false, false) }}{% endfor %}
</w:tbl>
{%- endif %}
{% endfor %}
{% endfor %}
{% endfor %}
{{ section(layouts[-1], layouts|length) }}
</w:body>
</w:document>
