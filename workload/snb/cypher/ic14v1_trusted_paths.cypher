// IC 14, version 1: trusted connection paths. A knows edge counts its two persons' direct replies to each other.
MATCH (person1:Person {id: $person1Id}), (person2:Person {id: $person2Id}),
      path = allShortestPaths((person1)-[:knows*0..]-(person2))
RETURN [person IN nodes(path) | person.id] AS personIdsInPath,
       reduce(weight = 0.0, own IN [knows IN relationships(path) | knows.postReplies + 0.5 * knows.commentReplies]
              | weight + own) AS pathWeight
ORDER BY pathWeight DESC, personIdsInPath
