\echo Use "CREATE EXTENSION maptile CASCADE" to load this file. \quit

-- Bodies in SQL are written in the standard's form, which binds their names now. So they inline, and
-- work on any search path, a restore's empty one too.
--
-- A function of a geometry has two twins: one for geography, and one for text, which is what a bare
-- literal resolves to. Names that start with an underscore are for the planner and for our own queries.
