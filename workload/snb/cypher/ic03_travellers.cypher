// IC 3: friends and friends of friends that have been to given countries. A message has a sentAbroad edge only if
// its creator is foreign to the country that it was sent from.
MATCH (country:Place)<-[:sentAbroad]-(message:Post|Comment)-[:hasCreator]->(otherPerson:Person)
WHERE country.name IN [$countryXName, $countryYName]
  AND $startDate <= message.creationDate < $startDate + duration({days: $durationDays})
WITH otherPerson,
     count(CASE country.name WHEN $countryXName THEN message END) AS xCount,
     count(CASE country.name WHEN $countryYName THEN message END) AS yCount
WHERE xCount > 0 AND yCount > 0
MATCH (person:Person {id: $personId})
WHERE person <> otherPerson
MATCH shortestPath((person)-[:knows*..2]-(otherPerson))
RETURN otherPerson.id, otherPerson.firstName, otherPerson.lastName, xCount, yCount, xCount + yCount AS count
ORDER BY count DESC, otherPerson.id
LIMIT $limit
