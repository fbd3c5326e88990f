-- Everything that belongs to the extension, a fact to a line, in words that hold no OID.
SET search_path = pg_catalog;
SET jit = off;

-- Its members, and what hangs on them: indexes, constraints, defaults, triggers, rules, array types.
CREATE TEMP TABLE objects AS
WITH RECURSIVE found(classid, objid, is_member) AS (
  SELECT classid, objid, true FROM pg_depend
  WHERE refclassid = 'pg_extension'::regclass AND deptype = 'e'
    AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'maptile')
  UNION
  SELECT 'pg_extension'::regclass, oid, false FROM pg_extension WHERE extname = 'maptile'
  UNION ALL
  SELECT d.classid, d.objid, false FROM found f
  JOIN pg_depend d ON (d.refclassid, d.refobjid) = (f.classid, f.objid) AND d.deptype IN ('a', 'i')
)
SELECT classid::regclass AS catalog, objid, bool_or(is_member) AS is_member,
       pg_describe_object(classid, objid, 0) AS name
FROM found GROUP BY classid, objid;
DELETE FROM objects WHERE name LIKE '%pg\_toast%';

-- A catalogue's row as JSON, whatever its columns. An OID becomes the name of what it points to,
-- by the server's own list of such references. Parse trees are left to the definitions below.
CREATE FUNCTION pg_temp.properties(catalog regclass, fields jsonb) RETURNS jsonb LANGUAGE sql
RETURN (
  SELECT jsonb_object_agg(key, CASE
    -- Some builds of the server stamp each new column with the position of the write-ahead log.
    WHEN key = 'attoptions' THEN jsonb_path_query_array(value, '$[*] ? (!(@ starts with "pg_attver="))')
    WHEN target IS NULL OR value = 'null' OR atttypid = 'regproc'::regtype THEN value
    ELSE to_jsonb(ARRAY(SELECT pg_describe_object(target, id[1]::oid, 0)
                        FROM regexp_matches(value::text, '[1-9]\d*', 'g') id)) END)
  FROM jsonb_each(fields) JOIN pg_attribute ON (attrelid, attname) = (catalog, key)
  LEFT JOIN (SELECT fktable, fkcols[1] AS source, pktable AS target FROM pg_get_catalog_foreign_keys()
             WHERE pkcols = '{oid}') k ON (fktable, source) = (catalog, key)
  WHERE atttypid <> 'pg_node_tree'::regtype
    AND key NOT IN ('oid', 'relfilenode', 'reltoastrelid', 'relpages', 'reltuples', 'relallvisible',
                    'relallfrozen', 'relfrozenxid', 'relminmxid'));

CREATE FUNCTION pg_temp.rows_of(source regclass, condition text) RETURNS SETOF jsonb LANGUAGE plpgsql AS $$
BEGIN
  RETURN QUERY EXECUTE format('SELECT to_jsonb(r.*) FROM %s r WHERE %s', source, condition);
END $$;

SELECT name || ': ' || fact FROM objects, LATERAL (
  SELECT 'is a member' WHERE is_member
  UNION ALL
  SELECT pg_temp.properties(catalog, fields)::text FROM pg_temp.rows_of(catalog, 'oid = ' || objid) fields
  UNION ALL
  SELECT detail || ' ' || pg_temp.properties(detail::regclass, fields)
  FROM (VALUES ('pg_proc', 'pg_aggregate', 'aggfnoid'), ('pg_class', 'pg_attribute', 'attnum > 0 AND attrelid'),
               ('pg_class', 'pg_index', 'indexrelid'), ('pg_class', 'pg_sequence', 'seqrelid'),
               ('pg_class', 'pg_partitioned_table', 'partrelid'), ('pg_type', 'pg_enum', 'enumtypid'),
               ('pg_type', 'pg_range', 'rngtypid')) details(owner, detail, key),
       pg_temp.rows_of(detail::regclass, key || '::oid = ' || objid) fields
  WHERE catalog = owner::regclass
  UNION ALL
  SELECT 'is defined as ' || to_json(definition) FROM (SELECT CASE catalog::text
    WHEN 'pg_proc' THEN (SELECT CASE prokind WHEN 'a' THEN pg_get_function_arguments(oid)
                                             ELSE pg_get_functiondef(oid) END
                         FROM pg_proc WHERE oid = objid)
    WHEN 'pg_class' THEN pg_get_indexdef(objid)
    WHEN 'pg_rewrite' THEN pg_get_ruledef(objid)
    WHEN 'pg_trigger' THEN pg_get_triggerdef(objid)
    WHEN 'pg_constraint' THEN pg_get_constraintdef(objid)
    WHEN 'pg_attrdef' THEN (SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE oid = objid)
    WHEN 'pg_policy' THEN (SELECT concat(pg_get_expr(polqual, polrelid), ' / ', pg_get_expr(polwithcheck, polrelid))
                           FROM pg_policy WHERE oid = objid)
    END) d(definition) WHERE definition IS NOT NULL
  UNION ALL
  SELECT format('comment %s %s', objsubid, to_json(description)) FROM pg_description
  WHERE (classoid, objoid) = (catalog, objid)
  UNION ALL
  SELECT format('first rights %s %s', objsubid, initprivs) FROM pg_init_privs
  WHERE (classoid, objoid) = (catalog, objid)
  UNION ALL
  SELECT DISTINCT format('needs (%s) %s', deptype, pg_describe_object(refclassid, refobjid, refobjsubid))
  FROM pg_depend d WHERE (d.classid, d.objid) = (catalog, objects.objid)
  UNION ALL
  SELECT 'has the row ' || fields::text FROM pg_class, pg_temp.rows_of(pg_class.oid, 'true') fields
  WHERE catalog = 'pg_class'::regclass AND pg_class.oid = objid AND relkind = 'r'
) facts(fact) ORDER BY 1;
