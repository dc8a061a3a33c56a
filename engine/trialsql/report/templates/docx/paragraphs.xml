{% macro run(text, properties="") -%}
<w:r>{% if properties %}<w:rPr>{{ properties }}</w:rPr>{% endif %}
{%- for line in text.split("\n") %}{% if not loop.first %}<w:br/>{% endif %}<w:t xml:space="preserve">{{ line }}</w:t>{% endfor -%}
</w:r>
{%- endmacro %}

{% macro raised(text, properties="") -%}
{% for piece, up in text|raised_runs %}{{ run(piece, properties + '<w:vertAlign w:val="superscript"/>'|safe if up else properties) }}{% endfor %}
{%- endmacro %}

{% macro field_start(code) -%}
<w:r><w:fldChar w:fldCharType="begin"/></w:r><w:r><w:instrText xml:space="preserve"> {{ code }} </w:instrText></w:r><w:r><w:fldChar w:fldCharType="separate"/></w:r>
{%- endmacro %}

{% macro field_end() -%}
<w:r><w:fldChar w:fldCharType="end"/></w:r>
{%- endmacro %}

{% macro field(code, result) -%}
{{ field_start(code) }}{{ run(result|string) }}{{ field_end() }}
{%- endmacro %}

{% macro bookmark(anchor) -%}
{% set number = bookmarks.number(anchor) %}
<w:bookmarkStart w:id="{{ number }}" w:name="{{ bookmarks[anchor] }}"/><w:bookmarkEnd w:id="{{ number }}"/>
{%- endmacro %}

{% macro words(text) -%}
{% for piece, raised in text.runs %}{{ run(piece, '<w:vertAlign w:val="superscript"/>'|safe if raised else "") }}{% endfor %}
{%- endmacro %}

{% macro paragraph(text, paper, new_page=false, section="", opens="", closes="", counted=false) -%}
<w:p><w:pPr><w:pStyle w:val="{{ style_ids[text.style] }}"/>
{%- if new_page %}<w:pageBreakBefore/>{% endif %}
{%- if text.label %}<w:numPr><w:ilvl w:val="0"/><w:numId w:val="{{ lists[text|identity] }}"/></w:numPr>{% endif %}
{%- if text.center or text.right %}<w:tabs>
{%- if text.center %}<w:tab w:val="center" w:pos="{{ (paper.text_width / 2)|twips }}"/>{% endif -%}
<w:tab w:val="right" w:leader="{{ 'dot' if text.link else 'none' }}" w:pos="{{ paper.text_width|twips }}"/></w:tabs>{% endif %}
{%- if text.label %}<w:ind w:left="{{ text.style.indent|twips }}" w:hanging="{{ text.style.hanging|twips }}"/>{% endif %}
{{- section }}</w:pPr>{{ opens }}
{%- if text.anchor %}{{ bookmark(text.anchor) }}{% endif %}
{%- if text.link -%}
<w:hyperlink w:anchor="{{ bookmarks[text.link] }}">{{ words(text) }}<w:r><w:tab/></w:r>{{ field("PAGEREF %s \\h" % bookmarks[text.link], text.right) if counted else run(text.right) }}</w:hyperlink>
{%- else %}
{{- words(text) }}{% for part in (text.center, text.right) if part %}<w:r><w:tab/></w:r>{{ raised(part) }}{% endfor %}
{%- endif %}
{{- closes }}</w:p>
{%- endmacro %}
