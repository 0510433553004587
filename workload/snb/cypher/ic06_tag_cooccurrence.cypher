// IC 6: tag co-occurrence.
MATCH (person:Person {id: $personId})-[:knows*1..2]-(otherPerson)
WHERE otherPerson <> person
WITH collect(DISTINCT otherPerson) AS otherPersons
MATCH (tag:Tag {name: $tagName})<-[:hasTag]-(post:Post)-[:hasCreator]->(creator:Person)
WHERE creator IN otherPersons
MATCH (post)-[:hasTag]->(otherTag:Tag)
WHERE otherTag <> tag
WITH otherTag, count(post) AS postCount
RETURN otherTag.name, postCount
ORDER BY postCount DESC, otherTag.name
LIMIT $limit
