{# Parameters: none. #}
-- Purpose: the points that each round of a search tries. One row: one point.
SELECT point FROM (VALUES {% for point in range(1, 32) %}({{ point }}){{ ", " if not loop.last }}{% endfor %}) AS points (point)
