// The five roads from $source to $target whose failure hurts most. A null detour means cut off.
MATCH (a:Junction {id: $source}), (b:Junction {id: $target})
CALL byway.critical('roads', a, b) YIELD relationship, detour
RETURN startNode(relationship).id AS source, endNode(relationship).id AS target, detour
LIMIT 5
