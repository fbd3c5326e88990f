-- Publishing

GRANT REFERENCES ON _tile_cache, _tile_edits TO PUBLIC;
