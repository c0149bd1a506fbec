// Who would be nearer to the $depots if a road of $km were built from $source to $target, greatest
// gain first. A null `before` means that there is no way today. Nothing is written.
MATCH (a:Junction {id: $source}), (b:Junction {id: $target})
CALL byway.affected('roads',
  COLLECT { MATCH (depot:Junction) WHERE depot.id IN $depots RETURN depot },
  {addedRelationships: [[a, b, $km]]}
) YIELD node, before, after
RETURN node.id AS junction, before, after
