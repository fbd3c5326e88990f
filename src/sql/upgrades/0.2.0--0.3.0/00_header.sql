\echo Use "ALTER EXTENSION maptile UPDATE" to load this file. \quit
