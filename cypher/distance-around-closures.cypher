// The distance from $source to $target around every road and junction marked `closed: true`.
// Setting that property leaves the index fresh. The distance is null if there is no way.
MATCH (a:Junction {id: $source}), (b:Junction {id: $target})
CALL byway.distance('roads', a, b, {
  failedRelationships: COLLECT { MATCH ()-[road:ROAD {closed: true}]->() RETURN road },
  failedNodes: COLLECT { MATCH (junction:Junction {closed: true}) RETURN junction }
}) YIELD distance
RETURN distance AS km
