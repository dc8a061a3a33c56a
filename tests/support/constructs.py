"""Each construct that translation lets through, in queries on a table called `given`."""

from datetime import date, datetime, time

import pyarrow as pa

ROWS = pa.table(
    {
        "k": [1, 2, 3, 4, 5, 6, 7],
        "g": [1, 1, 1, 2, 2, 2, None],
        "S": ["pH urine", "Pyrexia", "é_ß\\x", "12.5\n", " 1e3", "Éa!%", None],
        "x": [2.5, -2.5, 0.285, 1234567890123456.0, -800.0, 3.5, None],
        "d": [date(2020, 1, 31), date(2020, 2, 29), date(1959, 12, 31), date(2021, 3, 1), None, None, None],
        "t": [datetime(2020, 1, 31, 23, 59, 59, 500000), datetime(2020, 3, 8, 2, 30), *[None] * 5],
        "c": [time(9, 5), time(23, 59, 59, 250000), *[None] * 5],
        "b": [True, False, None, True, True, False, None],
    }
)

NUMBERS = r"""
k / 3; 1.0 / 3; -7 // k; x // 2; -7 % k; x % 2; 1e-9 * k; 1.5 * k; CAST(x AS BIGINT); CAST(k + 0.5 AS INT)
round(x); round(x, 2); round(k / 7, 3); round(1.25 * k, 1); floor(x); ceil(x); trunc(x); floor(k); floor(x * 1e10)
sign(x); abs(x); exp(least(x, 1)); ln(k); log(k); log2(k); sqrt(k); pow(k, 2); k ** 0.5; greatest(x, k); least(g, 2)
CAST(CAST(x AS DECIMAL(38, 0)) AS TEXT); CAST(b AS INT); CAST(k AS HUGEINT) * 3; isnan(coalesce(x, 0)); isfinite(x)
isinf(x); TRY_CAST(replace(s, chr(10), '') AS DOUBLE); k - (g - 1); -(k // 2); k * (7 // 2); 100 // k // 2; pi()
sin(k); cos(k); atan(x); atan2(x, k)
0.08 * (k * 25) = 14; 0.07 * (k * 100) > 7 * k; 0.1 + 0.2 = 0.3; 0.08 * k * 1000000000; (2000 * k + 7) // (2 * 7) / 10
k * 100.0 / 7; x > 0.285; CAST(0.29 * (k * 100) AS BIGINT); floor(0.29 * (k * 100)); 0.123456789012 * k
"""
TEXT = r"""
upper(s); lower(s); length(s); strlen(s); octet_length(encode(s)); s < 'a'; s BETWEEN 'P' AND 'a'; greatest(s, 'a')
'a' < 'B'; s || k; concat(s, k, b); concat_ws('-', s, k); substring(s, k, 2); left(s, k)
right(s, k); trim(s, ' p')
ltrim(s); rtrim(s, 'e'); lpad(CAST(k AS TEXT), k::INT, '0')
repeat('a', k); replace(s, 'r', ''); translate(s, 'ri', 'R')
split_part(s, ' ', 2); strpos(s, 'r'); contains(s, '%'); starts_with(s, 'p'); ends_with(s, 'a')
reverse(s); md5(s)
s LIKE '%\x'; s LIKE '%!%'; s NOT LIKE 'p%'; s ILIKE 'é%'; s LIKE '%\_%' ESCAPE '\'; s LIKE s; '${java.home} ''a\n'
regexp_matches(s, '^\d+\.\d$'); regexp_matches(s, '5.'); regexp_matches(s, '[^\x20-\x7e]'); regexp_matches(s, '^\w+$')
regexp_matches(s, '^[[:alpha:]]+\s'); regexp_matches(s, '\burine'); regexp_full_match(s, 'P.*|p'); NOT s ~ '[&&[]'
regexp_extract(s, '[a-z]+'); regexp_extract(s, '(r)(i)?', 2); regexp_replace(s, '[a-z]', '$')
ascii(s); unicode(s)
regexp_replace(s, '([a-z])', '<\1>', 'g'); regexp_replace(s, '(r)(.)', '1\20'); s IS DISTINCT FROM 'Pyrexia'
"""
DATES = r"""
d + CAST(k AS INT); d - length(s)::INT; 1 + d; d - DATE '2020-01-01'; d + k * INTERVAL '1' MONTH; d + INTERVAL (k) DAY
last_day(d); year(d)
t + k * INTERVAL '1' SECOND; make_date(2020, k, k); extract(month FROM d); second(t); date_diff('day', d, t); day(t)
date_diff('second', d, t); strftime(t, '%Y-%m-%dT%H:%M:%S'); CAST(t AS TEXT); CAST(d AS TEXT); CAST(t AS DATE); c
CAST(c AS TEXT); CAST(t AS TIME); c > TIME '10:00:00'; d < '2020-02-01'; make_timestamp(2020, k, k, k, k, 1.5)
"""
WINDOWS = r"""
rank() OVER (ORDER BY s); row_number() OVER (ORDER BY encode(upper(s)), encode(s)); lag(s, 1, 'z') OVER (ORDER BY k)
dense_rank() OVER (ORDER BY g DESC); sum(k) FILTER (WHERE b) OVER (ORDER BY k); count(*) OVER (PARTITION BY g)
rank() OVER (ORDER BY CASE WHEN b THEN 'a' ELSE 'B' END); first_value(s) OVER (PARTITION BY g ORDER BY x)
bool_or(b) OVER (PARTITION BY g); bool_and(k > 1) OVER (); row_number() OVER (ORDER BY k > 3, b DESC, s = '', upper(s))
count(*) FILTER (WHERE b) OVER (PARTITION BY g); max(s) OVER (PARTITION BY b); count(*) OVER (PARTITION BY x)
"""
AGGREGATES = r"""
sum(k); sum(k) // 2; sum(k) / 2; avg(k); min(s); max(s); max(b); bool_and(b); count(DISTINCT b); count_if(k > 2)
count(*) FILTER (WHERE b); string_agg(s, '|' ORDER BY s); string_agg(k, ',' ORDER BY k DESC); any_value(g); stddev(k)
string_agg(DISTINCT s, ',' ORDER BY s); string_agg(s, ',' ORDER BY k) FILTER (WHERE b); count(DISTINCT s) FILTER (b)
bool_or(k > 5 AND b); bool_or(b) FILTER (WHERE k > 1); sum(k) FILTER (WHERE s = 'Pyrexia'); count(DISTINCT x)
row_number() OVER (ORDER BY min(x), g); sum(count(*)) OVER (); count_if(b AND k > 9); avg(k) FILTER (WHERE b)
"""


def expressions(listed):
    return [e.strip() for e in listed.replace("\n", ";").split(";") if e.strip()]


def numbered(listed):
    return ", ".join(f"{expression} AS e{place}" for place, expression in enumerate(expressions(listed)))


EXPRESSIONS = {
    "numbers": f"SELECT {numbered(NUMBERS)} FROM given ORDER BY k",
    "text": f"SELECT {numbered(TEXT)} FROM given ORDER BY k",
    "dates": f"SELECT {numbered(DATES)} FROM given ORDER BY k",
    "windows": f"SELECT {numbered(WINDOWS)} FROM given ORDER BY k",
    "aggregates": f"SELECT {numbered(AGGREGATES)} FROM given GROUP BY g ORDER BY g",
}
CLAUSES = {
    "aliases": 'SELECT k + 1 AS "Order", "order" * 2 AS user, s || \'\' AS z FROM given ORDER BY encode(z), 1',
    "literal order": "SELECT v FROM (VALUES ('a'), ('B'), ('_c'), (NULL)) AS t(v) ORDER BY v DESC",
    "star": "SELECT * EXCLUDE (x) FROM given QUALIFY row_number() OVER (PARTITION BY g ORDER BY s) = 1 ORDER BY k",
    "grouping": "SELECT g, b, grouping(g) AS r, count(*) FROM given "
    "GROUP BY GROUPING SETS ((g, b), ()) ORDER BY 1, 2, 3",
    "group by all": "SELECT g + 1 AS h, 'x' AS c, upper(min(s)) AS s FROM given GROUP BY ALL ORDER BY h",
    "nulls in a union": "SELECT NULL AS v, 'a' AS w UNION ALL SELECT NULL, 'B' UNION ALL SELECT 1, 'c' ORDER BY w",
    "a name twice in a branch": "SELECT w || '!' AS w, v // 2 AS h FROM (SELECT k AS a, k AS c, s AS w, k AS v, x "
    "FROM given UNION ALL SELECT g, g, s, k, x FROM given) AS t ORDER BY h, w",
    "series": "SELECT i // 2 AS h, j FROM range(3) AS a(i), generate_series(1, 2) AS b(j) ORDER BY i, j",
    "lists": "SELECT k, unnest(generate_series(2, g)) AS i FROM given ORDER BY k, i",
    "split": "SELECT k, p FROM given CROSS JOIN unnest(string_split(s, 'r')) AS u(p) ORDER BY k, p",
    "subqueries": "SELECT k, (SELECT max(x) FROM given) // 2 AS m FROM given AS a "
    "WHERE NOT EXISTS (SELECT 1 FROM given AS o WHERE o.g = a.k) ORDER BY k",
    "joins": "WITH v(g, w) AS (VALUES (1, 0.5), (3, 1.5)) SELECT g, k, CAST(w AS INT) AS w "
    "FROM given FULL JOIN v USING (g) ORDER BY g, k",
    "recursion": "WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 4) "
    "SELECT n // 2 AS h FROM r ORDER BY n",
    "named window": "SELECT 2 * sum(k) OVER w - k AS v FROM given WINDOW w AS (ORDER BY k) ORDER BY k",
    "a column named text": "SELECT string_agg(text, ',' ORDER BY text) AS v FROM (SELECT s AS text FROM given) AS t",
    "dense ranks": "SELECT k, dense_rank() OVER (ORDER BY d DESC NULLS FIRST, b) AS r, "
    "dense_rank() OVER (ORDER BY encode(left(s, 1))) AS q FROM given WHERE k <> 2 ORDER BY k",
    "no rows": "SELECT * FROM given WHERE k < 0",
    "using": "SELECT S, g, n, coalesce(m, 0) AS m FROM given JOIN (SELECT g, count(*) AS n FROM given GROUP BY g) AS a "
    "USING (g) LEFT JOIN (SELECT g, S, 1 AS m FROM given WHERE b) AS c USING (g, S) ORDER BY k",
    "grouping by an alias": "SELECT coalesce(s, '') AS v, k // 3 AS h, count(*) AS n FROM given GROUP BY v, h "
    "ORDER BY v",
    "grouping by a constant": "SELECT 0 AS depth, '' AS v, g, count(DISTINCT s) AS n FROM given GROUP BY depth, v, g "
    "UNION SELECT 1, 'a', 3, 0 ORDER BY depth, g",
    "sorting by truth": "SELECT k, s FROM given ORDER BY g > 1, b DESC, s = '', upper(s)",
    "sets with text": "SELECT grouping(s, b) AS r, coalesce(s, '') AS v, b, count(DISTINCT g) AS n, sum(k) AS total "
    "FROM given GROUP BY GROUPING SETS ((s, b), (b), ()) ORDER BY r, v, b",
    "nulls in a step": "WITH a AS (SELECT NULL AS v, NULL AS w), c AS (SELECT * FROM a UNION ALL "
    "SELECT s, d FROM given) SELECT v, w FROM c ORDER BY v, w",
    "a series for each row": "SELECT k, i, sum(ln(i)) OVER (PARTITION BY k ORDER BY i ROWS UNBOUNDED PRECEDING) AS v "
    "FROM (SELECT k, unnest(generate_series(greatest(1, k - 3), least(k, 4))) AS i FROM given) AS t ORDER BY k, i",
    "a series in FROM": "SELECT k, i FROM given CROSS JOIN unnest(generate_series(2, g)) AS u(i) ORDER BY k, i",
    "a long series": "SELECT count(*) AS n, sum(i) AS total "
    "FROM (SELECT unnest(generate_series(0, k * 2000)) AS i FROM given WHERE k = 6) AS t",
    "a column named as its table": "WITH n AS (SELECT k AS n FROM given) SELECT n, sum(n) AS m FROM n GROUP BY n "
    "ORDER BY n",
    "having alone": "SELECT 'some' AS v FROM given HAVING count(*) > 1 UNION ALL "
    "SELECT 'none' FROM given WHERE k < 0 HAVING count(*) = 0 "
    "UNION ALL SELECT 'x' FROM given HAVING max(k) < 0 ORDER BY v",
    "an alias in a filter": "SELECT g, 9 AS k, g + 9 AS x FROM given GROUP BY g "
    "HAVING count(*) FILTER (WHERE k = 2) + count(*) FILTER (WHERE x < -9) = 1 ORDER BY g",
    "no table": "SELECT 1 AS v WHERE FALSE UNION ALL SELECT 2",
    "sets": "SELECT k FROM given EXCEPT SELECT g FROM given ORDER BY k",
}
