// The junctions within $km of one of the $depots while the junctions in $down are out, nearest first.
CALL byway.reach('roads',
  COLLECT { MATCH (depot:Junction) WHERE depot.id IN $depots RETURN depot },
  {limit: $km, failedNodes: COLLECT { MATCH (junction:Junction) WHERE junction.id IN $down RETURN junction }}
) YIELD node, distance, nearest
RETURN node.id AS junction, nearest.id AS depot, distance AS km
