{# Parameters: listed, Student's t for 1, 2 and more degrees of freedom; z, its limit. #}
{% set terms = [
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
    (79 * z ** 9 + 776 * z ** 7 + 1482 * z ** 5 - 1920 * z ** 3 - 945 * z) / 92160,
] %}
-- Purpose: Student's t for the limits of a mean: listed, or beyond the list from its series in 1 / (n - 1). One row: one n.
SELECT n, coalesce(CAST(listed AS DOUBLE), {{ z | literal }}{% for term in terms %} + {{ term | literal }} / power(n - 1, {{ loop.index }}){% endfor %}) AS t
FROM (SELECT DISTINCT n FROM summaries WHERE n > 1) AS sizes
LEFT JOIN (VALUES {% for t in listed %}({{ loop.index + 1 }}, {{ "%.12f" % t }}){{ ", " if not loop.last }}{% endfor %}) AS quantiles (n, listed) USING (n)
