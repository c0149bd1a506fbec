// A path from $source to $target with the fewest roads, over the index 'backbone' alone.
// This works for a spanner and for an adjacency index. There is no row if there is no path.
MATCH (a:Junction {id: $source}), (b:Junction {id: $target})
MATCH path = SHORTEST 1 (a)-[road:ROAD WHERE byway.keeps('backbone', road)]-*(b)
RETURN [junction IN nodes(path) | junction.id] AS junctions, length(path) AS roads
