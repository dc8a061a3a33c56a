{% from "docx/paragraphs.xml" import raised, run with context %}

{% macro rule(side) -%}
<w:{{ side }} w:val="single" w:sz="4" w:space="0" w:color="000000"/>
{%- endmacro %}

{% macro cell(cell, frame, style, above, below, is_head, sticky, fill) -%}
<w:tc><w:tcPr><w:tcW w:w="{{ frame.width|twips }}" w:type="dxa"/>
{%- if frame.span > 1 %}<w:gridSpan w:val="{{ frame.span }}"/>{% endif %}
{%- if frame.edges %}<w:tcBorders>{% for side in ("top", "left", "bottom", "right") if side[0] in frame.edges %}{{ rule(side) }}{% endfor %}</w:tcBorders>{% endif %}
{%- if fill %}<w:shd w:val="clear" w:color="auto" w:fill="{{ fill }}"/>{% endif %}
{%- if is_head %}<w:vAlign w:val="bottom"/>{% endif -%}
</w:tcPr><w:p><w:pPr><w:pStyle w:val="{{ style }}"/>
{%- if sticky %}<w:keepNext/>{% endif %}
{%- if cell.underlined %}<w:pBdr>{{ rule("bottom") }}</w:pBdr>{% endif -%}
<w:spacing w:before="{{ above|twips }}" w:after="{{ below|twips }}"/>
{%- if cell.indent or cell.hanging %}<w:ind w:left="{{ (cell.indent + cell.hanging)|twips }}" w:hanging="{{ cell.hanging|twips }}"/>{% endif -%}
<w:jc w:val="{{ cell.align }}"/></w:pPr>
{%- set weight = ("<w:b/>" if cell.bold else "")|safe %}
{%- if cell.gaps %}
{%- for part in cell.text.split(" ") %}
{{- raised(part, weight) }}{% if not loop.last %}{{ run(" ", '<w:spacing w:val="%d"/>'|safe % cell.gaps[loop.index0]|twips) }}{% endif %}
{%- endfor %}
{%- elif cell.link -%}
<w:hyperlink w:anchor="{{ bookmarks[cell.link] }}">{{ raised(cell.text, weight + '<w:u w:val="single"/>'|safe) }}</w:hyperlink>
{%- else %}{{ raised(cell.text, weight) }}{% endif -%}
</w:p></w:tc>
{%- endmacro %}

{# Most cells of a long table are like an earlier one. #}
{% set cell = once(cell) %}

{% macro row(row, style, is_head, shaded) %}
{% set fill = "E6E6E6" if shaded else "FFF082" if row.highlighted else "" %}
<w:tr><w:trPr>{% if row.height <= tallest_whole_row %}<w:cantSplit/>{% endif %}{% if is_head %}<w:tblHeader/>{% endif %}</w:trPr>
{{- row|cells(cell, style, row.above, row.below, is_head, is_head or row.heading, fill) -}}
</w:tr>
{% endmacro %}

{% macro table_start(grid) %}
<w:tbl><w:tblPr><w:tblW w:w="{{ grid.widths|sum|twips }}" w:type="dxa"/><w:tblLayout w:type="fixed"/>
<w:tblCellMar><w:left w:w="{{ grid.padding|twips }}" w:type="dxa"/><w:right w:w="{{ grid.padding|twips }}" w:type="dxa"/></w:tblCellMar></w:tblPr>
<w:tblGrid>{% for width in grid.widths %}<w:gridCol w:w="{{ width|twips }}"/>{% endfor %}</w:tblGrid>
{% endmacro %}
