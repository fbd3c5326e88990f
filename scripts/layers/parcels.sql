-- Land parcels in 3857: 218,000 hexagons that fill a disc of 34 km in the middle of tile 9/268/178.
CREATE TABLE parcels AS
SELECT row_number() OVER () AS id, abs(hashint4(cell.i * 65536 + cell.j) % 20) AS zoning,
       cell.geom::geometry(Polygon, 3857)
FROM ST_Centroid(ST_TileEnvelope(9, 268, 178)) middle,
     ST_HexagonGrid(80 / sqrt(:size), ST_Expand(middle, 34000)) cell
WHERE ST_Distance(ST_Centroid(cell.geom), middle) < 34000;
CREATE INDEX ON parcels USING gist (geom);
VACUUM (ANALYZE, FREEZE) parcels;
