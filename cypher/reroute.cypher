// The junctions from $source to $target once every road between $from and $to has failed.
MATCH (a:Junction {id: $source}), (b:Junction {id: $target})
CALL byway.route('roads', a, b, {
  failedRelationships: COLLECT { MATCH (:Junction {id: $from})-[road:ROAD]-(:Junction {id: $to}) RETURN road }
}) YIELD distance, path
RETURN [junction IN nodes(path) | junction.id] AS junctions, distance AS km
