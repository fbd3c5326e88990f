\echo Use "ALTER EXTENSION maptile UPDATE" to load this file. \quit

COMMENT ON EXTENSION maptile IS
  'web maps from PostGIS tables: vector tiles, a cache and exact tile maths';
