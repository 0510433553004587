// IC 13: single shortest path.
MATCH (person1:Person {id: $person1Id}), (person2:Person {id: $person2Id}),
      path = shortestPath((person1)-[:knows*0..]-(person2))
RETURN coalesce(min(length(path)), -1) AS shortestPathLength
