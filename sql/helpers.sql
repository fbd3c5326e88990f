-- What the other tests share. Most compare with an oracle and show what differs, which is nothing.

-- An expression's value as text, or its error as "ERROR sqlstate message".
CREATE FUNCTION answer(expression text) RETURNS text LANGUAGE plpgsql
SET client_min_messages = error AS $$
DECLARE
  result text;
  hint text;
BEGIN
  EXECUTE format('SELECT (%s)::text', expression) INTO result;
  RETURN coalesce(result, 'NULL');
EXCEPTION WHEN OTHERS THEN
  GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
  RETURN rtrim(concat_ws(' ', 'ERROR', SQLSTATE, SQLERRM, hint));
END $$;

-- An expected error is "ERROR sqlstate", and perhaps a word that the message or hint must hold.
CREATE TABLE known (expression text, expected text);
CREATE VIEW wrong_answers AS
  SELECT expression, expected, got FROM known, answer(expression) got, btrim(expected) want
  WHERE got <> want AND NOT (want LIKE 'ERROR %' AND got ILIKE left(want, 11) || '%' || substr(want, 13) || '%');

CREATE FUNCTION uniform(low float8, high float8) RETURNS float8 RETURN low + random() * (high - low);

CREATE FUNCTION random_zoom(low integer, high integer) RETURNS integer RETURN floor(uniform(low, high + 1));

CREATE FUNCTION random_tile(z integer) RETURNS tile
  RETURN tile(z, floor(random() * 2 ^ z)::integer, floor(random() * 2 ^ z)::integer);

-- By kind: a line, a star-shaped polygon, one with a hole, overlapping polygons, and a mixture.
CREATE FUNCTION random_shape(kind integer, centre geometry, radius float8) RETURNS geometry
LANGUAGE plpgsql AS $$
DECLARE
  points geometry[] := ARRAY(
    SELECT ST_Translate(centre, r * cos(angle), r * sin(angle))
    FROM (SELECT (i + random()) * pi() / 4, radius * uniform(0.4, 1) FROM generate_series(0, 7) i) q(angle, r));
  star geometry := ST_MakePolygon(ST_MakeLine(points || points[1]));
BEGIN
  RETURN CASE kind % 5
    WHEN 0 THEN ST_MakeLine(ARRAY[points[1], points[4], points[7], points[2]])
    WHEN 1 THEN star
    WHEN 2 THEN ST_Difference(star, ST_Buffer(centre, radius / 4, 2))
    WHEN 3 THEN ST_ForceCollection(ST_Collect(star, ST_Translate(star, radius / 3, radius / 5)))
    ELSE ST_Collect(ARRAY[ST_Buffer(centre, radius / 3, 2), ST_MakeLine(points[1:3]), points[6]])
  END;
END $$;

CREATE FUNCTION plan(query text, options text DEFAULT 'COSTS OFF') RETURNS SETOF text
LANGUAGE plpgsql AS $$
BEGIN
  RETURN QUERY EXECUTE format('EXPLAIN (%s) %s', options, query);
END $$;

CREATE FUNCTION estimated_rows(query text) RETURNS float8
  RETURN (SELECT substring(line FROM 'rows=(\d+)')::float8 FROM plan(query, 'COSTS') line LIMIT 1);

-- Whether the estimate is within a factor of the truth.
CREATE FUNCTION is_estimated(query text, factor float8) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
  actual float8;
BEGIN
  EXECUTE format('SELECT count(*) FROM (%s) q', query) INTO actual;
  RETURN estimated_rows(query) BETWEEN actual / factor AND actual * factor;
END $$;

-- Runs a query through indexes and without them. "ok" means that it has rows, that they are the
-- same, and that the first plan searches an index with a condition like this one.
CREATE FUNCTION by_index(query text, condition text DEFAULT '') RETURNS text LANGUAGE plpgsql
SET jit = off SET enable_seqscan = off SET enable_indexscan = on SET enable_bitmapscan = on AS $$
DECLARE
  rows text := format('SELECT array_agg(q::text ORDER BY q::text) FROM (%s) q', query);
  indexed text[];
  scanned text[];
BEGIN
  IF NOT EXISTS (SELECT FROM plan(rows) line WHERE line LIKE '%Index Cond: %' || condition || '%') THEN
    RETURN 'no index';
  END IF;
  EXECUTE rows INTO indexed;
  SET LOCAL enable_seqscan = on;
  SET LOCAL enable_indexscan = off;
  SET LOCAL enable_bitmapscan = off;
  EXECUTE rows INTO scanned;
  RETURN CASE WHEN scanned IS NULL THEN 'no rows' WHEN indexed = scanned THEN 'ok' ELSE 'different rows' END;
END $$;
