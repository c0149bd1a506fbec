// For each road of the shortest route from $source to $target over the spanner 'backbone', the
// distance over the backbone once that road fails. The worst come first, and null means cut off.
MATCH (a:Junction {id: $source}), (b:Junction {id: $target})
CALL byway.route('backbone', a, b, {}) YIELD distance AS km, path
UNWIND relationships(path) AS road
CALL byway.distance('backbone', a, b, {failedRelationships: [road]}) YIELD distance
RETURN startNode(road).id AS source, endNode(road).id AS target, km, distance AS kmWithout
ORDER BY kmWithout DESC, source, target
