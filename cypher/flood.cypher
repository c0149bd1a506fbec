// Who is worse off from the $depots when a flood closes every junction in the box from $southWest to
// $northEast. Those cut off come first, with a null `after`.
CALL byway.affected('roads',
  COLLECT { MATCH (depot:Junction) WHERE depot.id IN $depots RETURN depot },
  {failedNodes: COLLECT {
    MATCH (junction:Junction) WHERE point.withinBBox(junction.location, $southWest, $northEast) RETURN junction
  }}
) YIELD node, before, after
RETURN node.id AS junction, before, after
